import { type PointerEvent, type ReactNode, useState } from 'react';
import type { CurrentRun } from '../../../api/runs';
import {
  type AlarmSettings,
  type InspectionFindings,
  type InspectionPart,
  type InspectionSpread,
  rateText,
} from '../../../api/tasks/inspect/inspection';
import { counted, number } from '../../../api/wording';
import { falseAlarmsAt, goodPartsFor, USUAL_FALSE_ALARMS } from '../../../model/inspection/threshold';
import { clamp, sum } from '../../../model/numeric/arrays';
import { call } from '../../backend/connection';
import { refresh, useRequest } from '../../backend/queries';
import { Select } from '../../parts/controls';
import { attempt } from '../../parts/Toasts';
import { changeSettings } from '../../runs/choices';
import './inspection.css';

const RATES = [0.1, USUAL_FALSE_ALARMS, 0.02, 0.01, 0.001];
const KINDS = [
  ['good', 'Good parts'],
  ['faulty', 'Known faults'],
  ['other', 'The rest'],
] as const;

/** Later fits keep it too. */
async function moveThreshold(run: number, asked: AlarmSettings): Promise<void> {
  const moved = await call('inspection.threshold', { run, ...asked });
  changeSettings({ falseAlarms: undefined, threshold: undefined, ...asked });
  await call('refits.keep', moved);
  await refresh();
}

/** The strangest are at the left, as in the grid below. */
function Bars({ spread: { edges, counts } }: { spread: InspectionSpread }): ReactNode {
  const totals = counts.good.map((_, bin) => sum(KINDS.map(([kind]) => counts[kind][bin])));
  // By square roots, so that a single strange image shows beside a thousand usual ones.
  const tallest = Math.sqrt(Math.max(1, ...totals));
  return totals.map((total, bin) => (
    <span key={edges[bin]} className="bar" style={{ height: `${(100 * Math.sqrt(total)) / tallest}%` }}>
      {KINDS.map(
        ([kind]) =>
          counts[kind][bin] > 0 && <i key={kind} className={kind} style={{ flexGrow: counts[kind][bin] }} />,
      )}
    </span>
  ));
}

/** The histogram of a run's anomalies, with its threshold to drag. */
export function Threshold({ run }: { run: CurrentRun & InspectionPart & InspectionFindings }): ReactNode {
  const { inspection, alarms } = run;
  const { data: spread } = useRequest('inspection.spread', { run: run.run }, { keep: true });

  const [dragged, setDragged] = useState<number | null>(null);
  if (!spread) return <section className="threshold" />;
  const { edges, counts } = spread;
  const low = edges[0];
  const high = edges[edges.length - 1];
  const threshold = dragged ?? inspection.threshold;
  const save = (asked: AlarmSettings): Promise<void> =>
    attempt(() => moveThreshold(run.run, asked)).then(() => setDragged(null));
  function anomalyAt({ clientX, currentTarget }: PointerEvent): number {
    const { left, width } = currentTarget.getBoundingClientRect();
    return high - clamp((clientX - left) / width, 0, 1) * (high - low);
  }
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
            At most {rateText(falseAlarmsAt(inspection.goodScores, threshold))} of good parts will raise one.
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
      <div
        className="histogram"
        role="slider"
        tabIndex={0}
        aria-label="Threshold"
        aria-valuemin={low}
        aria-valuemax={high}
        aria-valuenow={threshold}
        onPointerDown={(event) => {
          event.currentTarget.setPointerCapture(event.pointerId);
          setDragged(anomalyAt(event));
        }}
        onPointerMove={(event) =>
          event.currentTarget.hasPointerCapture(event.pointerId) && setDragged(anomalyAt(event))
        }
        onPointerUp={(event) => save({ threshold: anomalyAt(event) })}
        onKeyDown={(event) => {
          const step = { ArrowLeft: 1, ArrowRight: -1 }[event.key];
          if (!step) return;
          event.stopPropagation();
          setDragged(clamp(threshold + step * (edges[1] - low), low, high));
        }}
        onKeyUp={({ key }) => dragged !== null && key.startsWith('Arrow') && save({ threshold })}
      >
        <Bars spread={spread} />
        <span
          className="alarm-side"
          style={{ width: `${100 * clamp((high - threshold) / (high - low), 0, 1)}%` }}
        />
      </div>
      <div className="row legend">
        <small className="grow">Strange</small>
        {KINDS.filter(([kind]) => sum(counts[kind]) > 0).map(([kind, title]) => (
          <small key={kind}>
            <i className={kind} /> {title}
          </small>
        ))}
        <small className="grow">Usual</small>
      </div>
    </section>
  );
}
