import type { ReactNode } from 'react';
import { type Noun, nounOf } from '../../api/nouns';
import { number } from '../../api/wording';
import { call } from '../backend/connection';
import { preference, usePreference } from '../backend/preferences';
import { useSignal } from '../backend/signal';
import { useCaseOffer } from '../cases/useCaseOffer';
import { unfinishedBatch } from '../images/BatchBar';
import { importTitle, useImports } from '../importing/Imports';
import { runCommand } from '../parts/commands';
import { Button } from '../parts/controls';
import { askText } from '../parts/prompts';
import { attempt, notifyUndoable } from '../parts/Toasts';
import { askForNames } from '../pretrained/NamesDialog';
import { networkPaused } from '../pretrained/useDescribing';
import { useImageSide } from '../pretrained/useImageSide';
import { nextStep } from '../runs/next-step';
import { useScoreHistory } from '../runs/useScoreHistory';
import { itemUnit, useWorkspace } from '../workspace/context';
import { chooseTask } from '../workspace/fit-choices';
import type { Fitting, Situation } from '../workspace/task-view';
import { useQueueSizes } from '../workspace/useQueueSizes';
import { showItems, showScreen } from '../workspace/view';
import { JobChoice, jobChosen } from './JobChoice';

/** A step that was passed over comes back with the next run or import. */
const skippedSteps = preference<{ when: string; moves: string[] }>('project', 'skippedSteps', {
  when: '',
  moves: [],
});

/** In pixels. Smaller images are digits and the like. */
const SMALLEST_NAMED_SIDE = 32;

async function askForClass({ many }: Noun): Promise<number | undefined> {
  const name = await askText({
    title: `What are these ${many}?`,
    label: 'Class name',
    action: 'Label them all',
  });
  return name ? call('classes.add', { name }) : undefined;
}

export function NextStep({ fitting }: { fitting: Fitting }): ReactNode {
  const { project, noun, ask, run, groups, view, task } = useWorkspace();
  const [stored, setStored] = usePreference(skippedSteps);
  const isJobChosen = useSignal(jobChosen);
  const batch = useSignal(unfinishedBatch);
  const caseOffer = useCaseOffer();
  const disagreements = useQueueSizes()?.disagreements ?? 0;
  const latestImport = useImports()[0];
  const when = `${project.question.id} ${run?.run} ${latestImport?.id}`;
  const skipped = stored.when === when ? stored.moves : [];
  const pass = (move: string): void => setStored({ when, moves: [...skipped, move] });
  function showNewImages(): void {
    showItems({ kind: 'import', id: latestImport.id }, importTitle(latestImport), 'least-confident');
    pass('review-new');
  }
  async function nameAndClassify(): Promise<void> {
    const known = project.classes.map(({ name }) => name);
    if (await askForNames(noun, known, fitting.names === 'read')) runCommand('classify');
  }
  async function labelTheRest(): Promise<void> {
    const classId = project.classes[0]?.id ?? (await askForClass(noun));
    if (classId === undefined) return;
    const { ids } = await ask('items.list', { filter: { kind: 'unlabelled' } });
    await ask('labels.set', { ids, classId });
    notifyUndoable(`Labelled ${noun.count(ids.length)}.`);
    showScreen('counts');
  }
  const hasNewImages = run && latestImport && latestImport.createdAt > run.createdAt;
  const situation: Situation = {
    ...fitting,
    project,
    noun,
    run,
    unnamedGroups: groups.filter(({ unlabelled, namedAs }) => unlabelled > 0 && namedAs === null).length,
    history: useScoreHistory(),
    newImages: hasNewImages
      ? { items: latestImport.items, noun: nounOf(itemUnit(project)), show: showNewImages }
      : null,
    suitsNames: useImageSide() >= SMALLEST_NAMED_SIDE,
    isNetworkPaused: useSignal(networkPaused),
    skipped,
    fit(name) {
      chooseTask(name);
      return fitting.fit();
    },
    askForNames: () => attempt(nameAndClassify),
    labelTheRest: () => attempt(labelTheRest),
  };
  const { move, title, detail, button, act, opens, progress, skip, onSkip } = nextStep(task, situation, {
    batch: view.screen === 'images' ? batch : null,
    isTagging: project.question.isTag,
    caseOffer,
    disagreements: project.hasColleagues ? disagreements : 0,
    runCommand,
  });
  // Until the run and the offer have been read, the step would be a wrong one.
  if ((project.runs.length > 0 && !run) || caseOffer === undefined) return null;
  // Whoever has cut up pictures, made visits or added a question has shown what the job is.
  const isJobKnown =
    isJobChosen ||
    project.questions.length > 1 ||
    project.regions !== null ||
    project.cases?.rule.kind === 'events';
  if (move === 'name' && !isJobKnown && project.classes.length === 0)
    return (
      <section className="next-step" aria-label="Next step">
        <span className="heading">Next step</span>
        <h2>What do you want to do?</h2>
        <JobChoice />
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
        {opens !== view.screen && (
          <Button className="primary" onClick={() => act()}>
            {button}
          </Button>
        )}
        {skip && (
          <Button
            className={opens === view.screen ? 'primary' : 'plain quiet'}
            onClick={() => (onSkip ? onSkip() : pass(move))}
          >
            {skip}
          </Button>
        )}
      </div>
    </section>
  );
}
