// The one thing that is most worth doing next. The task knows the way from the first label to the export.

import type { Situation, Suggestion, TaskView } from '../workspace/task-view';
import { showItems } from '../workspace/view';

/** One batch of the spot check, which about halves the width of a first range. */
const ENOUGH_CHECKS = 30;

/** Withheld truth is never offered for labelling or checking. */
export const hasImagesToOffer = ({ counts }: Situation['project']): boolean =>
  counts.unlabelled > counts.truth;

/** It applies until there are checks enough. */
export function spotCheck({ project, noun, run }: Situation, detail: string): Suggestion | false {
  const checks = run?.checks ?? 0;
  if (!hasImagesToOffer(project) || checks >= ENOUGH_CHECKS) return false;
  return {
    move: 'spot-check',
    title: `Check some random ${noun.many}`,
    detail,
    button: checks > 0 ? 'Go on checking' : 'Start a spot check',
    act: () => showItems({ kind: 'spot-check' }),
    progress: { done: checks, total: ENOUGH_CHECKS },
    skip: 'Skip',
  };
}

/** What holds whatever the task is. */
interface Surroundings {
  /** The batch on screen, while it is unfinished. */
  batch: { isSpotCheck: boolean; done: number; total: number; resume(): void } | null;
  isTagging: boolean;
  /** Cases change what is labelled and counted, so they come before the task's own steps. */
  caseOffer?: Suggestion | null;
  /** On how many items people differ. */
  disagreements: number;
  runCommand(name: 'import-folder' | 'export'): void;
}

function keysFor(isSpotCheck: boolean, isTagging: boolean, { project, noun }: Situation): string {
  if (isTagging && isSpotCheck)
    return `Press 1 if ${noun.a} has the tag that is marked on the left, and 2 if it does not.`;
  if (isTagging)
    return `Press the number of each tag that ${noun.a} has. Then press O to say that it has no others, and move on.`;
  if (project.classes.length > 1)
    return 'Press a class’s number to answer and move on, or L to name a new class.';
  return 'Press L to name a class. After that, its number gives the answer and moves on.';
}

export function nextStep(
  task: Pick<TaskView, 'suggestions'>,
  situation: Situation,
  { batch, isTagging, caseOffer, disagreements, runCommand }: Surroundings,
): Suggestion {
  const { project, noun, skipped } = situation;
  if (project.counts.items === 0)
    return {
      move: 'import',
      title: 'Add some images',
      detail: 'Drop a folder anywhere in this window.',
      button: 'Import a folder',
      act: () => runCommand('import-folder'),
    };
  if (batch)
    return {
      move: 'resume',
      title: batch.isSpotCheck ? `Check these ${noun.many}` : 'Label this batch',
      detail: keysFor(batch.isSpotCheck, isTagging, situation),
      button: batch.done > 0 ? 'Go on' : 'Start',
      act: batch.resume,
      progress: batch,
    };
  if (caseOffer) return caseOffer;
  const settling: Suggestion | false = disagreements > 0 && {
    move: 'settle',
    title: 'Settle the disagreements',
    detail: `People gave different answers for ${noun.count(disagreements)}. A tie leaves ${noun.a} with no label.`,
    button: 'Show them',
    act: () => showItems({ kind: 'disagreements' }),
    skip: 'Skip',
  };
  const suggested = [settling, ...task.suggestions(situation)].find(
    (each) => each && !(each.skip && skipped.includes(each.move)),
  );
  if (suggested) return suggested;
  const isOpen = project.counts.unlabelled > 0;
  return {
    move: 'export',
    title: isOpen ? 'Ready to export' : 'All done: export',
    detail: isOpen
      ? `Every ${noun.one} gets a class: yours where you gave one, and otherwise the prediction.`
      : `Every ${noun.one} has a class.`,
    button: 'Export the results',
    act: () => runCommand('export'),
  };
}
