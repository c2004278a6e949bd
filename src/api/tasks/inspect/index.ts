import { falseAlarmRange } from '../../../model/inspection/threshold';
import { nounOf } from '../../nouns';
import { counted, number } from '../../wording';
import type { Task } from '../task';
import {
  alarmWarnings,
  caughtText,
  INSPECTION_REQUESTS,
  INSPECTION_SETTINGS,
  type InspectionFindings,
  type InspectionPart,
  promiseText,
  rateText,
  shortfallWarnings,
} from './inspection';

export const inspect = {
  settings: INSPECTION_SETTINGS,
  flags: [
    {
      usage: '--good <class>',
      help: 'find faults: learn from this class alone, and call what is unlike it "unusual"',
    },
    {
      usage: '--false-alarms <share>',
      help: 'of good parts that may be called unusual (default: 0.05)',
      isNumber: true,
    },
    {
      usage: '--threshold <anomaly>',
      help: 'call an image unusual above this anomaly, in place of that share',
      isNumber: true,
    },
  ],
  requests: INSPECTION_REQUESTS,
  predictsClasses: true,
  hasRecipes: false,
  measure: 'anomaly',
  title: ({ labelled }) => `faults, from ${labelled} good`,
  subtitle: ({ inspection }) => `learned from ${counted(inspection.goodScores.length, 'good part')}`,
  settingRows: ({ inspection, predicts, items }) => [
    ['Task', 'Find faults'],
    ['Good class', predicts[0].name],
    ['Good parts', number(inspection.goodScores.length)],
    ['Threshold', inspection.threshold.toPrecision(4)],
    ['False alarms', `at most ${rateText(inspection.falseAlarms)}`],
    ['Items', number(items)],
  ],
  sentences: ({ inspection, alarms, faultsCaught, unit }) => [
    `${nounOf(unit).count(alarms)} ${alarms === 1 ? 'is' : 'are'} unusual. ${promiseText(inspection)}`,
    ...(faultsCaught ? [caughtText(faultsCaught)] : []),
  ],
  publicFields: ({ inspection: { threshold, falseAlarms, goodScores }, faultsCaught = null }) => ({
    threshold,
    falseAlarms,
    falseAlarmsInterval: falseAlarmRange(goodScores, threshold),
    faultsCaught,
  }),
  warnings: ({ inspection, settings, origin }, unlabelled) => [
    ...(origin === 'fitted' ? shortfallWarnings(inspection, settings) : []),
    ...alarmWarnings(inspection, unlabelled),
  ],
  newImageWarnings: ({ inspection }, predicted) => alarmWarnings(inspection, predicted),
  offers: ({ inspection }) => (inspection.by === 'patches' ? ['patches'] : []),
} satisfies Task<InspectionPart, InspectionFindings>;
