// The one place that picks the items on which it is fair to test a run. Every figure, table and warning starts here.

import type { Noun } from '../../api/nouns';
import type { Run } from '../../api/runs';
import { rightnessOf } from '../../api/runs';
import type { Evidence } from '../../api/scores';
import { taskOf } from '../../api/tasks';
import type { Warning } from '../../api/warnings';
import { counted } from '../../api/wording';
import { bytesOf, digestOf } from '../formats/bytes';
import { type CaseArrays, idsOfItems, itemsOf } from '../store/project/case-view';
import { derived } from '../store/project/derived';
import type { Project } from '../store/project/project';
import { answeredItems } from '../store/runs/answered-items';
import { itemsLearnedFrom } from '../store/runs/learned-pictures';
import { positionOf, type RunArrays } from '../store/runs/run-arrays';
import { readRun, readUncorrected } from '../store/runs/runs';
import { groupsToday } from './confusion';
import { withNearCopies } from './near-copies';

/** A person's answer, set against a prediction that did not learn from that picture. */
export interface TestedItem {
  id: number;
  /** Its place in the run's arrays. */
  at: number;
  /** The id of the class that the person gave it. */
  actual: number;
  evidence: Evidence;
  /** The run learned from the answer, so the prediction is that of a fold. */
  isFolded: boolean;
  group: number;
  confidence: number;
  /** The answer is one that the machine has also given the item. */
  isAdopted: boolean;
}

export interface FairTest {
  run: Run;
  arrays: RunArrays;
  /** In id order. */
  items: TestedItem[];
  /** How many answers cannot test it, by the reason. */
  leftOut: { copies: number; unfolded: number; corrections: number; split: number };
  /** Differs whenever the items, their answers or what is left out do. */
  key: string;
}

/** With fewer checks or withheld answers than this, they do not carry a figure alone. */
export const ENOUGH_ANSWERS = 10;

/** Whether an ordinary label can test a run that did not learn from it. */
function labelServes(run: Run, hadLabel: boolean, listsPictures: boolean): boolean {
  if (run.origin !== 'fitted') return listsPictures || run.isUnseen === true;
  // A label that came later was often given because the prediction was wrong.
  return hadLabel || !taskOf(run).predictsClasses;
}

/**
 * Labels that were given after a model was applied, and that mostly contradict it, are corrections and no sample. Labels
 * for most of the items cannot have been picked out in that way.
 */
function correctionsAmong(
  project: Project,
  run: Run,
  arrays: RunArrays,
  items: TestedItem[],
): Set<TestedItem> {
  if (run.origin === 'fitted' || !taskOf(run).predictsClasses) return new Set();
  const later = items.filter(({ at, evidence }) => evidence === 'label' && !arrays.labelled[at]);
  const isRight = rightnessOf(groupsToday(project, run));
  const areMostlyWrong = 2 * later.filter(isRight).length < later.length;
  return new Set(areMostlyWrong && 2 * later.length < arrays.ids.length ? later : []);
}

function keyOf(items: TestedItem[], leftOut: FairTest['leftOut']): string {
  const numbers = new Int32Array(3 * items.length);
  for (const [i, { id, actual, evidence }] of items.entries()) {
    numbers[3 * i] = id;
    numbers[3 * i + 1] = actual;
    numbers[3 * i + 2] = evidence.charCodeAt(0);
  }
  return `${digestOf(bytesOf(numbers))} ${Object.values(leftOut)}`;
}

/** Those that show a picture which the run learned from, or a copy of one. Null where a model does not say what that was. */
function seenAmong(project: Project, run: Run, ids: number[]): Set<number> | null {
  const { byItem } = project;
  const items = withNearCopies(byItem, run, itemsLearnedFrom(byItem, run.run, itemsOf(project, ids)));
  return items && project.cases ? new Set(idsOfItems(project, items)) : items;
}

function pickItems(project: Project, number: number): FairTest {
  const run = readRun(project, number);
  const arrays = readUncorrected(project, number);
  const { ids, labelled, withheld, trainingLabels, heldOutPredicted, heldOutConfidence } = arrays;
  const answered = answeredItems(project);
  const seen = seenAmong(
    project,
    run,
    answered.map(([id]) => id),
  );
  const leftOut = { copies: 0, unfolded: 0, corrections: 0, split: 0 };
  const picked: TestedItem[] = [];
  for (const [id, label, truth, isCheck, byMachine] of answered) {
    const at = positionOf(ids, id);
    if (at < 0) continue;
    const isFolded = labelled[at] === 1 && trainingLabels[at] >= 0;
    // Evidence never leaves the test because it was bad news: a check or a truth that is then labelled stays one.
    const isTruth = withheld[at] === 1 || (truth !== null && !isFolded);
    const evidence = isCheck ? 'check' : isTruth ? 'truth' : 'label';
    if (isFolded && heldOutPredicted[at] < 0) {
      if ((arrays as Partial<CaseArrays>).isSplit?.[at]) leftOut.split++;
      else if (evidence !== 'label') leftOut.unfolded++;
    } else if (!isFolded && seen?.has(id)) {
      if (evidence !== 'label') leftOut.copies++;
    } else if (isFolded || evidence !== 'label' || labelServes(run, labelled[at] === 1, seen !== null)) {
      const actual = (label ?? truth) as number;
      const group = isFolded ? heldOutPredicted[at] : arrays.predicted[at];
      const confidence = isFolded ? heldOutConfidence[at] : arrays.confidence[at];
      picked.push({ id, at, actual, evidence, isFolded, group, confidence, isAdopted: byMachine === actual });
    }
  }
  const corrections = correctionsAmong(project, run, arrays, picked);
  leftOut.corrections = corrections.size;
  const items = picked.filter((item) => !corrections.has(item));
  return { run, arrays, items, leftOut, key: keyOf(items, leftOut) };
}

/** Two runs are enough to compare. */
const keptTest = derived(['pictures', 'predictions', 'answers', 'tests', 'classes', 'copies'], pickItems, 2);

export function fairTest(project: Project, run: number): FairTest {
  // Its name can change with no step.
  const current = readRun(project, run);
  return { ...keptTest(project, run), run: current };
}

export function leftOutWarnings({ leftOut }: FairTest, noun: Noun): Warning[] {
  const { copies, unfolded, corrections, split } = leftOut;
  const warnings = [
    split > 0 && {
      code: 'cases-split',
      message: `This run did not keep ${noun.count(split, 'labelled')} in one piece when it was cross-validated, so the score leaves them out. Classify again to test them.`,
    },
    copies > 0 && {
      code: 'copies-in-test',
      message: `${noun.count(copies, 'test')} ${copies === 1 ? 'is a copy of one' : 'are copies of ones'} that the model learned from. The score leaves them out.`,
    },
    unfolded > 0 && {
      code: 'learned-from-test',
      message: `The run learned from ${noun.count(unfolded, 'test')} that you had labelled, and could not cross-validate them. The score leaves them out, so it may be too high.`,
    },
    corrections > 0 && {
      code: 'corrections-not-tested',
      message: `Most of your ${counted(corrections, 'later label')} correct this model, so they are no fair sample, and the score leaves them out.`,
    },
  ];
  return warnings.filter((warning) => warning !== false);
}
