import { type ReactNode, useEffect, useRef } from 'react';
import { faultColour } from '../../api/colours';
import type { Inspected } from '../../api/inspection';
import type { Run } from '../../api/runs';
import { preference, usePreference } from '../backend/preferences';
import { useRequest } from '../backend/queries';
import { useKeys } from '../parts/commands';
import { useWorkspace } from '../workspace/context';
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

/** For the large view: an overlay, the nearest good part, and the control that goes beside them. `id` should settle before it changes. */
export function useHeat(
  id: number,
  run: Run | undefined,
): Record<'overlay' | 'beside' | 'control', ReactNode> {
  const [shows, setShows] = usePreference(isShown);
  const { contents } = useWorkspace().project;
  const inspection = run?.inspection;
  const input = run && inspection ? { id, run: run.run } : null;
  const { data, error } = useRequest('inspection.item', input, { steadyUntil: [input] });
  useKeys(({ key }) => {
    if (!inspection || key.toUpperCase() !== 'H') return false;
    setShows(!shows);
    return true;
  });
  if (!run || !inspection) return { overlay: null, beside: null, control: null };
  const { threshold, by } = inspection;
  return {
    overlay: shows && data?.heat && <Heat heat={data.heat} threshold={threshold} />,
    beside: !run.savedModel && (
      <figure className="nearest-good">
        {data?.nearest && (
          <img
            src={`/original/${data.nearest}?of=${contents}`}
            alt="The nearest good part"
            draggable={false}
          />
        )}
        <figcaption>The nearest good part</figcaption>
      </figure>
    ),
    control: (
      <section>
        <h3 className="heading">Anomaly</h3>
        <p>
          {data
            ? `${data.anomaly.toPrecision(3)}, ${data.anomaly > threshold ? 'above' : 'within'} the threshold of ${threshold.toPrecision(3)}`
            : (error?.message ?? '…')}
        </p>
        {by === 'patches' && (
          <label className="row">
            <input type="checkbox" checked={shows} onChange={(event) => setShows(event.target.checked)} />
            <span className="grow">Heat map</span>
            <kbd>H</kbd>
          </label>
        )}
      </section>
    ),
  };
}
