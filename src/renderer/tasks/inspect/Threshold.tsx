import { type ReactNode, useState } from 'react';
import type { CurrentRun } from '../../../api/runs';
import {
  type AlarmSettings,
  falseAlarmRangeText,
  type InspectionFindings,
  type InspectionPart,
  rateText,
} from '../../../api/tasks/inspect/inspection';
import { counted, number } from '../../../api/wording';
import { falseAlarmsAt, goodPartsFor, USUAL_FALSE_ALARMS } from '../../../model/inspection/threshold';
import { sum } from '../../../model/numeric/arrays';
import { call } from '../../backend/connection';
import { refresh, useRequest } from '../../backend/queries';
import { Select } from '../../parts/controls';
import { attempt } from '../../parts/Toasts';
import { ThresholdBars } from '../../results/ThresholdBars';
import { changeSettings } from '../../workspace/fit-choices';
import './inspection.css';

const RATES = [0.1, USUAL_FALSE_ALARMS, 0.02, 0.01, 0.001];

/** Later fits keep it too. */
async function moveThreshold(run: number, asked: AlarmSettings): Promise<void> {
  const moved = await call('inspection.threshold', { run, ...asked });
  changeSettings({ falseAlarms: undefined, threshold: undefined, ...asked });
  await call('refits.keep', moved);
  await refresh();
}

/** The histogram of a run's anomalies, with its threshold to drag. */
export function Threshold({ run }: { run: CurrentRun & InspectionPart & InspectionFindings }): ReactNode {
  const { inspection, alarms } = run;
  const { data: spread } = useRequest('inspection.spread', { run: run.run }, { keep: true });

  const [dragged, setDragged] = useState<number | null>(null);
  if (!spread) return <section className="threshold" />;
  const { edges, counts } = spread;
  const threshold = dragged ?? inspection.threshold;
  const save = (asked: AlarmSettings): Promise<void> =>
    attempt(() => moveThreshold(run.run, asked)).then(() => setDragged(null));
  const above = sum(
    [counts.faulty, counts.other].flatMap((bins) =>
      bins.filter((_, bin) => edges[bin] + edges[bin + 1] > 2 * threshold),
    ),
  );
  const choice =
    run.settings.threshold === undefined ? String(run.settings.falseAlarms ?? USUAL_FALSE_ALARMS) : 'dragged';
  const rates = [...new Set([...RATES, run.settings.falseAlarms ?? USUAL_FALSE_ALARMS])].map(
    (rate): [string, string] => {
      const more = goodPartsFor(rate) - inspection.goodScores.length;
      return [String(rate), `${rateText(rate)}${more > 0 ? ` (needs ${number(more)} more good)` : ''}`];
    },
  );
  return (
    <section className="threshold" aria-label="Threshold">
      <div className="row">
        <p className="grow" role="status">
          <b>{dragged === null ? counted(alarms, 'alarm') : `About ${counted(above, 'alarm')}`}.</b>{' '}
          <span className="quiet">
            At most {rateText(falseAlarmsAt(inspection.goodScores, threshold))} of good parts raise one on
            average ({falseAlarmRangeText({ ...inspection, threshold })} here).
          </span>
        </p>
        <span className="quiet">False alarms</span>
        <Select
          label="False alarms"
          value={choice}
          options={choice === 'dragged' ? [...rates, ['dragged', 'As dragged']] : rates}
          onChange={(rate) => void save({ falseAlarms: Number(rate) })}
        />
      </div>
      <ThresholdBars
        edges={edges}
        kinds={[
          { title: 'Good parts', look: 'good', counts: counts.good },
          { title: 'Known faults', look: 'hatched', counts: counts.faulty },
          { title: 'The rest', look: 'plain', counts: counts.other },
        ]}
        value={threshold}
        ends={['Strange', 'Usual']}
        onDrag={setDragged}
        onDrop={(dropped) => void save({ threshold: dropped })}
      />
    </section>
  );
}
