import { Dices } from 'lucide-react';
import type { ReactNode } from 'react';
import { headline } from '../../api/estimate-wording';
import type { Estimate, RunEstimate } from '../../api/estimates';
import { percent } from '../../api/wording';
import { awaitsScore } from '../fit/first-answer';
import { hasImagesToOffer } from '../fit/next-step';
import { Button } from '../parts/controls';
import { useSignal } from '../parts/signal';
import { useWorkspace } from '../workspace/context';
import { showItems } from '../workspace/view';
import { useEstimates } from './useEstimates';
import './estimates.css';

const PENDING = {
  title: 'Working out the accuracy…',
  basis: 'These predictions are a first answer, and a few may still change.',
};

/** Only where some image has no answer yet. */
export function SpotCheckButton({ className }: { className?: string }): ReactNode {
  if (!hasImagesToOffer(useWorkspace().project)) return null;
  return (
    <Button className={className} onClick={() => showItems({ kind: 'spot-check' })}>
      <Dices />
      Spot check
    </Button>
  );
}

/** The range on a scale from none right to all right. The words say the same, so it is only for the eye. */
function RangeBar({ estimate: { accuracy, interval } }: { estimate: Estimate }): ReactNode {
  return (
    <div className="range-bar" aria-hidden>
      <span style={{ left: percent(interval[0]), width: percent(interval[1] - interval[0]) }} />
      <i style={{ left: percent(accuracy) }} />
    </div>
  );
}

/** The accuracy to expect and what it rests on. `compact` is for the narrow panel, and has no button. */
export function Headline({ run, compact }: { run: RunEstimate; compact?: boolean }): ReactNode {
  const isPending = useSignal(awaitsScore) && !run.estimate;
  const { title, basis } = isPending ? PENDING : headline(run);
  return (
    <section className={compact ? 'headline compact' : 'headline'} aria-label="Accuracy to expect">
      <div className="grow">
        <b>{title}</b>
        <p className="quiet">{basis}</p>
        {run.estimate && <RangeBar estimate={run.estimate} />}
      </div>
      {!compact && !isPending && <SpotCheckButton className={run.estimate ? '' : 'primary'} />}
    </section>
  );
}

/** The headline's figure alone, for a list of runs. */
export function RunFigure({ run }: { run: number }): ReactNode {
  const [estimate] = useEstimates([run]);
  const words = estimate && headline(estimate);
  return <span title={words?.sentence}>{words?.figure}</span>;
}
