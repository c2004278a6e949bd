import type { ReactNode } from 'react';
import { number } from '../../api/wording';
import { preference, usePreference } from '../backend/preferences';
import { unfinishedBatch } from '../images/BatchBar';
import { runCommand } from '../parts/commands';
import { Button } from '../parts/controls';
import { useSignal } from '../parts/signal';
import { useWorkspace } from '../workspace/context';
import { showItems, showScreen } from '../workspace/view';
import { type Move, nextStep } from './next-step';
import type { Fitting } from './useFit';
import { useScoreHistory } from './useScoreHistory';

/** A step that was passed over comes back with the next run. */
const skippedSteps = preference<{ run: number; moves: Move[] }>('project', 'skippedSteps', { run: 0, moves: [] });

export function NextStep({ fitting: { settings, change, fit, refits } }: { fitting: Fitting }): ReactNode {
  const { project, run, groups, view } = useWorkspace();
  const [stored, setStored] = usePreference(skippedSteps);
  const batch = useSignal(unfinishedBatch);
  const skipped = stored.run === run?.run ? stored.moves : [];
  const { move, title, detail, button, progress, skip } = nextStep({
    project,
    run: run && {
      ...run,
      isClustering: run.settings.cluster,
      isStale: run.stale,
      unnamedClusters: groups.filter(({ unlabelled, namedAs }) => unlabelled > 0 && namedAs === null).length,
    },
    history: useScoreHistory(),
    batch: view.screen === 'images' ? batch : null,
    refits,
    skipped,
  });
  const moves: Record<Move, () => unknown> = {
    import: () => runCommand('import-folder'),
    label: () => showItems({ kind: 'next' }),
    resume: () => batch?.resume(),
    classify() {
      if (settings.cluster) change({ cluster: false, groups: undefined });
      return fit();
    },
    'name-clusters': () => showScreen('results'),
    unfamiliar: () => showItems({ kind: 'unfamiliar' }),
    'spot-check': () => showItems({ kind: 'spot-check' }),
    'review-doubtful': () => showItems({ kind: 'unlabelled' }, undefined, 'least-confident'),
    export: () => runCommand('export'),
  };
  return (
    <section className="next-step" aria-label="Next step">
      <span className="heading">Next step</span>
      <h2>{title}</h2>
      <p className="quiet">{detail}</p>
      {progress && progress.done > 0 && (
        <div className="row">
          <progress aria-label={title} max={progress.total} value={progress.done} />
          <small>
            {number(progress.done)} of {number(progress.total)}
          </small>
        </div>
      )}
      <div className="step-buttons">
        <Button className="primary" onClick={() => moves[move]()}>
          {button}
        </Button>
        {skip && run && (
          <Button className="plain quiet" onClick={() => setStored({ run: run.run, moves: [...skipped, move] })}>
            {skip}
          </Button>
        )}
      </div>
    </section>
  );
}
