// What may be wrong with the test itself: answers that a run makes unlikely, and images that are in the training set too.

import type { Audit } from '../../api/labels';
import { hasProbabilities } from '../../api/runs';
import type { Evidence } from '../../api/scores';
import { taskOf } from '../../api/tasks';
import { groupBy, placesWhere, sum } from '../../model/numeric/arrays';
import { afterCloseLook } from '../features/duplicates';
import { fairTest, type TestedItem } from '../scores/fair-test';
import { judgedItems } from '../scores/judged-items';
import { fairProbabilities } from '../scores/probabilities';
import { classNames } from '../store/answers/classes';
import { placesIn, readContents } from '../store/items/contents';
import { itemPaths } from '../store/items/items';
import { itemsWithSizes } from '../store/items/listing';
import type { Project } from '../store/project/project';
import { answeredItems } from '../store/runs/answered-items';
import { readRun } from '../store/runs/runs';
import type { JobContext } from '../workers/job';
import { withCollection } from './collection';
import { suspectLabels } from './queues';

interface DoubtedAnswer {
  id: number;
  evidence: Evidence;
  /** The run learned from the answer, and it is a fold that doubts it. */
  isFolded: boolean;
  /** The ids of the class that the person gave, and of the run's. */
  given: number;
  suggested: number;
  /** What the run gives the person's class. */
  probability: number;
}

/** A table's rounding leaves many at zero, and those must still be told apart. */
const LEAST_PROBABILITY = 1e-12;
/** Every pair of them is compared. */
const MOST_COMPARED = 10_000;

const leastLikelyFirst = (a: DoubtedAnswer, b: DoubtedAnswer): number => a.probability - b.probability;

/** With only classes to go by, an answer is as likely as it is common among the items with that prediction. */
function sharesOfAnswers(items: TestedItem[]): (item: TestedItem) => number {
  const byGroup = groupBy(items, ({ group }) => group);
  const byPair = groupBy(items, ({ group, actual }) => `${group} ${actual}`);
  return ({ group, actual }) =>
    Number(byPair.get(`${group} ${actual}`)?.length) / Number(byGroup.get(group)?.length);
}

/** The tested answers that a run contradicts, the least likely first. It cannot speak of a class that it does not know. */
function doubtedAnswers(project: Project, run: number): DoubtedAnswer[] {
  if (!taskOf(readRun(project, run)).predictsClasses) return [];
  const { test, groups, isRight } = judgedItems(project, run);
  const probabilityOf = fairProbabilities(project, test);
  const shareOf = hasProbabilities(test.run) ? null : sharesOfAnswers(test.items);
  const doubted = test.items.flatMap((item) => {
    const { id, evidence, isFolded, actual, group, confidence } = item;
    const suggested = groups[group].classId;
    if (isRight(item) || suggested === null) return [];
    const own = placesWhere(groups.length, (each) => isRight({ actual, group: each }));
    if (own.length === 0) return [];
    const known = shareOf?.(item) ?? sum(own.map((each) => probabilityOf(item, each)));
    const probability = Math.max(LEAST_PROBABILITY, Number.isNaN(known) ? 1 - confidence : known);
    return { id, evidence, isFolded, given: actual, suggested, probability };
  });
  return doubted.sort(leastLikelyFirst);
}

/** Where the model errs, similar images mostly have the person's answer. Where the person slipped, they do not. */
async function afterSecondOpinion(
  project: Project,
  job: JobContext,
  run: number,
  doubted: DoubtedAnswer[],
): Promise<DoubtedAnswer[]> {
  const answers = new Map(fairTest(project, run).items.map(({ id, actual }) => [id, actual]));
  const tested = readContents(project).ids.filter((id) => answers.has(id));
  const compared = new Set([
    ...tested.subarray(0, MOST_COMPARED),
    ...doubted.slice(0, MOST_COMPARED).map(({ id }) => id),
  ]);
  const ids = tested.filter((id) => compared.has(id));
  const support = await withCollection(project, job, ids, {}, (fitter) =>
    fitter.call(
      'neighboursSupport',
      ids.map((id) => answers.get(id) as number),
    ),
  );
  const placeOf = placesIn(ids);
  return doubted
    .map((each) => ({ ...each, probability: each.probability * (support[placeOf(each.id)] ?? 1) }))
    .sort(leastLikelyFirst);
}

/** The labels that the run learned from keep the order that their folds give, and the other answers go among them by probability. */
export async function suspectAnswers(
  project: Project,
  job: JobContext,
  run: number,
  count: number,
): Promise<Audit['suspectLabels']> {
  const byRun = doubtedAnswers(project, run);
  const doubted = byRun.every(({ isFolded }) => isFolded)
    ? byRun
    : await afterSecondOpinion(project, job, run, byRun);
  const others = doubted.filter(({ isFolded }) => !isFolded).slice(0, count);
  const folded = new Map(doubted.filter(({ isFolded }) => isFolded).map((each) => [each.id, each]));
  const { ids, suggestedClasses = [] } = suspectLabels(project, run, count, true);
  const merged = itemsWithSizes(project, ids).flatMap(({ label }, i) => {
    const own = folded.get(ids[i]);
    const ahead = others.findIndex(({ probability }) => own && probability >= own.probability);
    return [
      ...others.splice(0, ahead < 0 ? others.length : ahead),
      { id: ids[i], evidence: 'label' as const, given: label, suggested: suggestedClasses[i] },
    ];
  });
  const worst = [...merged, ...others].slice(0, count);
  const paths = itemPaths(
    project,
    worst.map(({ id }) => id),
  );
  const names = classNames(project);
  return worst.map(({ given, suggested, evidence }, i) => ({
    path: paths[i],
    label: names.get(given) as string,
    suggested: names.get(suggested) as string,
    ...(evidence !== 'label' && { evidence }),
  }));
}

/** Of `duplicates`, the test images that show a labelled picture, after the closer look that a score gives them too. */
export async function copiesInTest(
  project: Project,
  job: JobContext,
  duplicates: number[][],
): Promise<Audit['copiesInTest']> {
  const isTraining = new Map(answeredItems(project).map(([id, label]) => [id, label !== null]));
  const mixed = duplicates
    .map((set) => set.filter((id) => isTraining.has(id)))
    .filter((set) => new Set(set.map((id) => isTraining.get(id))).size > 1);
  const exactSets = new Map(
    readContents(project).duplicates.flatMap((set) => set.map((id) => [id, set] as const)),
  );
  return (await afterCloseLook(project, job, mixed, 'images')).flatMap((set) => {
    const originals = set.filter((id) => isTraining.get(id));
    if (originals.length === 0) return [];
    return set
      .filter((id) => !isTraining.get(id))
      .map((id) => {
        const same = exactSets.get(id)?.find((each) => isTraining.get(each));
        const [path, copyOf] = itemPaths(project, [id, same ?? originals[0]]);
        return { path, copyOf, isExact: same !== undefined };
      });
  });
}
