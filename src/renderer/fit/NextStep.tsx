import type { ReactNode } from 'react';
import { number } from '../../api/wording';
import { preference, usePreference } from '../backend/preferences';
import { useSignal } from '../backend/signal';
import { unfinishedBatch } from '../images/BatchBar';
import { importTitle, useImports } from '../importing/Imports';
import { runCommand } from '../parts/commands';
import { Button } from '../parts/controls';
import { attempt } from '../parts/Toasts';
import { askForNames } from '../pretrained/NamesDialog';
import { useImageSide } from '../pretrained/useImageSide';
import { chooseJob, goodClassIn } from '../runs/job';
import { type Move, nextStep } from '../runs/next-step';
import type { Fitting } from '../runs/useFit';
import { useScoreHistory } from '../runs/useScoreHistory';
import { useWorkspace } from '../workspace/context';
import { showItems, showScreen, showStrangest } from '../workspace/view';
import { JobChoice } from './JobChoice';

/** A step that was passed over comes back with the next run or import. */
const skippedSteps = preference<{ when: string; moves: Move[] }>('project', 'skippedSteps', {
  when: '',
  moves: [],
});

const jobChosen = preference<boolean>('project', 'jobChosen', false);

/** In pixels. Smaller images are digits and the like. */
const SMALLEST_NAMED_SIDE = 32;

export function NextStep({ fitting: { job, fit, refits, names } }: { fitting: Fitting }): ReactNode {
  const { project, run, groups, view } = useWorkspace();
  const [stored, setStored] = usePreference(skippedSteps);
  const [isJobChosen, setJobChosen] = usePreference(jobChosen);
  const batch = useSignal(unfinishedBatch);
  const latestImport = useImports()[0];
  const when = `${run?.run} ${latestImport?.id}`;
  const skipped = stored.when === when ? stored.moves : [];
  const pass = (move: Move): void => setStored({ when, moves: [...skipped, move] });
  const { move, title, detail, button, progress, skip } = nextStep({
    project,
    run: run && {
      ...run,
      isClustering: run.settings.cluster,
      inspects: run.inspection !== undefined,
      isStale: run.stale,
      unnamedClusters: groups.filter(({ unlabelled, namedAs }) => unlabelled > 0 && namedAs === null).length,
    },
    history: useScoreHistory(),
    batch: view.screen === 'images' ? batch : null,
    newImages: run && latestImport && latestImport.createdAt > run.createdAt ? latestImport.items : 0,
    job,
    isTagging: project.question.isTag,
    goodParts: goodClassIn(project)?.labelled ?? 0,
    refits,
    names,
    suitsNames: useImageSide() >= SMALLEST_NAMED_SIDE,
    skipped,
  });
  const moves: Record<Move, () => unknown> = {
    import: () => runCommand('import-folder'),
    name: () =>
      attempt(
        async () =>
          (await askForNames(
            project.classes.map(({ name }) => name),
            names === 'read',
          )) && runCommand('classify'),
      ),
    label: () => showItems({ kind: 'next' }),
    wait: () => showItems({ kind: 'next' }),
    'reveal-truth': () => showItems({ kind: 'truth' }),
    resume: () => batch?.resume(),
    classify() {
      if (job !== 'classify') chooseJob('classify');
      return fit();
    },
    inspect() {
      if (job !== 'inspect') chooseJob('inspect');
      return fit();
    },
    'mark-good': () => showItems({ kind: 'unlabelled' }),
    'review-alarms': showStrangest,
    cluster: fit,
    'review-new'() {
      showItems({ kind: 'import', id: latestImport.id }, importTitle(latestImport), 'least-confident');
      pass('review-new');
    },
    'name-clusters': () => showScreen('results'),
    unfamiliar: () => showItems({ kind: 'unfamiliar' }),
    'spot-check': () => showItems({ kind: 'spot-check' }),
    'review-doubtful': () => showItems({ kind: 'unlabelled' }, undefined, 'least-confident'),
    export: () => runCommand('export'),
  };
  // Until the run has been read, the step would be a wrong one.
  if (project.runs.length > 0 && !run) return null;
  if (move === 'name' && !isJobChosen && !project.regions && project.classes.length === 0)
    return (
      <section className="next-step" aria-label="Next step">
        <span className="heading">Next step</span>
        <h2>What do you want to do?</h2>
        <JobChoice onChosen={() => setJobChosen(true)} />
      </section>
    );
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
        {skip && (
          <Button className="plain quiet" onClick={() => pass(move)}>
            {skip}
          </Button>
        )}
      </div>
    </section>
  );
}
