import { goodClassAmong, isInspection } from '../../../api/tasks/inspect/inspection';
import { counted } from '../../../api/wording';
import { spotCheck } from '../../runs/next-step';
import type { Situation, Suggestion } from '../../workspace/task-view';
import { showItems, showStrangest } from '../../workspace/view';

/** Enough to find faults at all, and to promise that one good part in twenty raises an alarm. */
const FEWEST_GOOD_PARTS = 5;
const GOOD_PARTS = 20;

function beforeInspection({ project, noun, settings, fit }: Situation): Suggestion {
  const goodParts = goodClassAmong(project.classes, settings.goodClass)?.labelled ?? 0;
  const progress = { done: Math.min(goodParts, GOOD_PARTS), total: GOOD_PARTS };
  if (goodParts < FEWEST_GOOD_PARTS)
    return {
      move: 'mark-good',
      title: 'Show it some good parts',
      detail: `Select ${noun.many} that show no fault, and press G.`,
      button: `Show the ${noun.many}`,
      act: () => showItems({ kind: 'unlabelled' }),
      opens: 'images',
      progress,
    };
  return {
    move: 'inspect',
    title: 'Ready to find faults',
    detail: `Skewmix will learn from your ${counted(goodParts, 'good part')}.${goodParts < GOOD_PARTS ? ` With ${GOOD_PARTS}, it can promise few false alarms.` : ''}`,
    button: 'Find faults now',
    act: () => fit('inspect'),
    progress: goodParts < GOOD_PARTS ? progress : undefined,
  };
}

export function suggestions(situation: Situation): (Suggestion | false)[] {
  const { project, noun, run } = situation;
  if (!run || !isInspection(run)) return [beforeInspection(situation)];
  return [
    project.counts.unlabelled > 0 && {
      move: 'review-alarms',
      title: 'Look at the alarms',
      detail: `Press Space to see where ${noun.a} is strange. Press G if it is fine, and Skewmix learns it, or L to name its fault.`,
      button: 'Show the strangest',
      act: showStrangest,
      skip: 'Done',
    },
    spotCheck(situation, 'Good parts alone cannot tell how many faults are missed.'),
  ];
}
