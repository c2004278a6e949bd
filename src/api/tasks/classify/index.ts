import { thresholdText } from '../../judging-wording';
import { mixtureRows } from '../../run-wording';
import type { Run } from '../../runs';
import { counted, number } from '../../wording';
import type { SettingRow, Task } from '../task';
import { unfamiliarWarnings } from '../unfamiliar';
import { keptName, keptThresholdText, THRESHOLD_REQUESTS, type ThresholdPart } from './kept-threshold';

/** One label for a case can teach a fit several items, so there the two numbers differ. */
const taught = ({ labelled, cases }: Pick<Run, 'labelled' | 'cases'>): string =>
  counted(labelled, cases ? 'labelled item' : 'label');

function subtitle(run: Run): string {
  const sources = [run.labelled > 0 && taught(run), run.namesWeight && 'the names of the classes'];
  return `learned from ${sources.filter(Boolean).join(' and ')}`;
}

function settingRows(run: Run & ThresholdPart): SettingRow[] {
  const kept = run.keptThreshold;
  const threshold: SettingRow[] = kept
    ? [['Threshold', `${keptName(kept, run.predicts)} from ${thresholdText(kept.threshold)}`]]
    : [];
  if (run.table)
    return [
      ['Table', run.table.file],
      ['Items', number(run.items)],
      ['Classes', number(run.predicts.length)],
      ['Tested on labels', run.isUnseen ? 'Yes, as you vouched for them' : 'No'],
      ...threshold,
    ];
  const { supervision, withhold, folds } = run.settings;
  return mixtureRows(run, 'Classify', [
    ['Labels', number(run.labelled)],
    ['Weight of names', run.namesWeight !== undefined && String(run.namesWeight)],
    ['Weight of labels', supervision !== undefined && String(supervision)],
    ['Share withheld', withhold > 0 && String(withhold)],
    ['Folds', String(folds)],
    ...threshold,
  ]);
}

export const classify = {
  settings: {},
  flags: [],
  requests: THRESHOLD_REQUESTS,
  predictsClasses: true,
  hasRecipes: true,
  title: (run) => (run.labelled > 0 ? taught(run) : run.origin === 'fitted' ? 'from names' : 'no labels'),
  subtitle,
  settingRows,
  sentences: (run) => [keptThresholdText(run) ?? []].flat(),
  publicFields: ({ keptThreshold: kept, predicts }) =>
    kept
      ? { keptThreshold: { class: keptName(kept, predicts), threshold: kept.threshold, ...kept.aim } }
      : {},
  newImageWarnings: (_, predicted) => unfamiliarWarnings(predicted),
} satisfies Task<ThresholdPart>;
