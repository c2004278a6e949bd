import { type ReactNode, useEffect, useRef } from 'react';
import type { PatchEvidence } from '../../api/pretrained';
import type { Run } from '../../api/runs';
import { preference, usePreference } from '../backend/preferences';
import { useRequest } from '../backend/queries';
import { useInstalled } from '../runs/install-network';
import './pretrained.css';

const isShown = preference<boolean>('app', 'whereItLooked', false);

/** Of 255: how dark a patch is made that said nothing for the class. Shade reads on any image, and without colour. */
const DARKEST = 190;

function Shade({ evidence: { side, values } }: { evidence: PatchEvidence }): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    const shade = new ImageData(side, side);
    const strongest = Math.max(...values, Number.EPSILON);
    for (const [patch, value] of values.entries())
      shade.data[4 * patch + 3] = DARKEST * (1 - Math.sqrt(Math.max(0, value) / strongest));
    canvas.current?.getContext('2d')?.putImageData(shade, 0, 0);
  }, [side, values]);
  return (
    <canvas
      ref={canvas}
      className="evidence"
      width={side}
      height={side}
      role="img"
      aria-label="The parts that spoke for the predicted class"
    />
  );
}

/** An overlay for the large view, and the control that goes beside it. `id` should settle before it changes. */
export function useWhereItLooked(
  id: number,
  run: Run | undefined,
): { overlay: ReactNode; control: ReactNode } {
  const [shows, setShows] = usePreference(isShown);
  const canSay = useInstalled()?.some(({ name, hasPatches }) => hasPatches && run?.features?.includes(name));
  const input = canSay && run ? { id, run: run.run } : null;
  const { data: evidence, error } = useRequest('pretrained.evidence', shows ? input : null, {
    steadyUntil: [input],
  });
  if (!input) return { overlay: null, control: null };
  const note = evidence
    ? 'The bright parts spoke for the predicted class.'
    : (error?.message ??
      (evidence === null
        ? 'This needs a prediction for the image, and the network to have seen the project.'
        : 'Looking…'));
  return {
    overlay: shows && evidence && <Shade evidence={evidence} />,
    control: (
      <section>
        <label className="row">
          <input type="checkbox" checked={shows} onChange={(event) => setShows(event.target.checked)} />
          Where it looked
        </label>
        {shows && <small>{note}</small>}
      </section>
    ),
  };
}
