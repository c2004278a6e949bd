import type { UseQueryResult } from '@tanstack/react-query';
import { type ReactNode, useEffect, useRef } from 'react';
import { faultColour } from '../../../api/colours';
import type { CurrentRun } from '../../../api/runs';
import type { Inspected } from '../../../api/tasks/inspect/inspection';
import { isInspection } from '../../../api/tasks/inspect/inspection';
import { preference, usePreference } from '../../backend/preferences';
import { useRequest } from '../../backend/queries';
import { useKeys } from '../../parts/commands';
import { useWorkspace } from '../../workspace/context';
import './inspection.css';

const isShown = preference<boolean>('app', 'heatMap', true);

function Heat({
  heat: { side, values },
  threshold,
}: {
  heat: NonNullable<Inspected['heat']>;
  threshold: number;
}): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    const colours = Uint8ClampedArray.from(values.flatMap((value) => faultColour(value, threshold)));
    canvas.current?.getContext('2d')?.putImageData(new ImageData(colours, side), 0, 0);
  }, [side, values, threshold]);
  return (
    <canvas ref={canvas} className="evidence" width={side} height={side} role="img" aria-label="Heat map" />
  );
}

/** `id` should settle before it changes. */
interface Props {
  id: number;
  run: CurrentRun;
}

const useInspected = ({ id, run }: Props): UseQueryResult<Inspected | null> =>
  useRequest('inspection.item', { id, run: run.run }, { steadyUntil: [id, run.run] });

export function HeatOverlay({ id, run }: Props): ReactNode {
  const [shows] = usePreference(isShown);
  const heat = useInspected({ id, run }).data?.heat;
  return shows && heat && isInspection(run) && <Heat heat={heat} threshold={run.inspection.threshold} />;
}

export function NearestGoodPart({ id, run }: Props): ReactNode {
  const { contents } = useWorkspace().project;
  const nearest = useInspected({ id, run }).data?.nearest;
  if (run.origin !== 'fitted') return null;
  return (
    <figure className="nearest-good">
      {nearest && (
        <img src={`/original/${nearest}?of=${contents}`} alt="The nearest good part" draggable={false} />
      )}
      <figcaption>The nearest good part</figcaption>
    </figure>
  );
}

export function Anomaly({ id, run }: Props): ReactNode {
  const [shows, setShows] = usePreference(isShown);
  const { data, error } = useInspected({ id, run });
  useKeys(({ key }) => {
    if (key.toUpperCase() !== 'H') return false;
    setShows(!shows);
    return true;
  });
  if (!isInspection(run)) return null;
  const { threshold, by } = run.inspection;
  return (
    <section>
      <h3 className="heading">Anomaly</h3>
      <p>
        {data
          ? `${data.anomaly.toPrecision(3)}, ${data.anomaly > threshold ? 'above' : 'within'} the threshold of ${threshold.toPrecision(3)}`
          : (error?.message ?? '…')}
      </p>
      {by === 'patches' && data?.heat === null && <small>The heat map needs the original file.</small>}
      {by === 'patches' && data?.heat !== null && (
        <label className="row">
          <input type="checkbox" checked={shows} onChange={(event) => setShows(event.target.checked)} />
          <span className="grow">Heat map</span>
          <kbd>H</kbd>
        </label>
      )}
    </section>
  );
}
