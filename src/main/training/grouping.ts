import { type Closeness, FEWEST_PEERS } from '../../model/evaluation/closeness';
import { groupBy, placesWhere, range } from '../../model/numeric/arrays';
import { mergeSets } from '../../model/review/duplicates';
import { duplicateParts, duplicatesForFolds } from '../features/duplicates';
import { placesIn } from '../store/items/contents';
import { regionSets } from '../store/items/regions';
import type { Project } from '../store/project/project';
import { type Dataset, withFitter } from '../workers/fit-pool';
import type { JobContext } from '../workers/job';
import type { Answers } from './training-set';

export interface Grouping {
  /** For each item, the place of the first of its group. */
  groups: Int32Array;
  labelsAlike: boolean;
  truthAlike: boolean;
}

/** Some of the items as points, in the space in which the fit will see them. */
export type PointSource = (ids: Int32Array) => Promise<Dataset>;

/** Closeness is measured on this many answers and other items at most. The cost grows as their product. */
const MOST_ANSWERS = 4000;
const MOST_PEERS = 2000;

function groupsOf(count: number, sets: number[][]): Int32Array {
  const groups = new Int32Array(count).map((_, place) => place);
  for (const set of mergeSets(sets)) for (const place of set) groups[place] = set[0];
  return groups;
}

/** Sets of places in `answers.ids`. An item with no value of the field is on its own. */
async function knownSets(
  project: Project,
  job: JobContext,
  { ids, person, groupValues, cases }: Answers,
  findCopies = duplicatesForFolds,
): Promise<number[][]> {
  const placeOf = placesIn(ids);
  const copies = await findCopies(project, job, { ids, labels: person });
  const sets = copies.map((set) => set.map(placeOf).filter((place) => place >= 0));
  const alike = (values: ArrayLike<string | number | null> = []): number[][] => {
    const byValue = groupBy(range(values.length), (place) => values[place]);
    byValue.delete(null);
    return [...byValue.values()];
  };
  return [...sets, ...alike(groupValues), ...alike(cases)];
}

/** The regions of one picture share its light. They stay together, unless most classes could then never be tested. */
function pictureSets(project: Project, { ids, person }: Answers): number[][] {
  const placeOf = placesIn(ids);
  const sets = regionSets(project).map((set) => set.map(placeOf).filter((place) => place >= 0));
  const picturesOfClasses = groupBy(
    sets.flatMap((set) => [...new Set(set.map((place) => person[place]))].filter((id) => id >= 0)),
    (id) => id,
  );
  return [...picturesOfClasses.values()].filter(({ length }) => length > 1).length >
    picturesOfClasses.size / 2
    ? sets
    : [];
}

/** By copies, cases and the grouping field alone. Good parts are meant to look alike, so likeness does not join them. */
export const knownGroups = async (project: Project, job: JobContext, answers: Answers): Promise<Int32Array> =>
  groupsOf(answers.ids.length, await knownSets(project, job, answers, duplicateParts));

export async function groupItems(
  project: Project,
  job: JobContext,
  answers: Answers,
  pointsOf: PointSource,
): Promise<Grouping> {
  const { ids, person, truth } = answers;
  const sets = [...(await knownSets(project, job, answers)), ...pictureSets(project, answers)];
  const groups = groupsOf(ids.length, sets);

  /** Of the items that have a class in `classes`, against the unlabelled ones that have none. Any first part of either is a fair sample. */
  async function closenessOf(classes: Int32Array): Promise<Closeness | null> {
    const peers = placesWhere(ids.length, (i) => classes[i] < 0 && person[i] < 0, MOST_PEERS);
    const answered = placesWhere(ids.length, (i) => classes[i] >= 0, MOST_ANSWERS);
    if (peers.length < FEWEST_PEERS || answered.length < 2) return null;
    const places = Int32Array.from([...answered, ...peers]);
    const request = { labels: places.map((i) => classes[i]), groups: places.map((i) => groups[i]) };
    const dataset = await pointsOf(places.map((i) => ids[i]));
    const found = await withFitter(job, dataset, job.cores, (fitter) => fitter.call('closeness', request));
    return { ...found, neighbourhoods: found.neighbourhoods.map((set) => set.map((at) => places[at])) };
  }

  const ofLabels = await closenessOf(person);
  if (!ofLabels?.isUnfair) return { groups, labelsAlike: false, truthAlike: false };
  // Truth that was withheld from such labels is no fairer than they are.
  const ofTruth = await closenessOf(truth);
  return {
    groups: groupsOf(ids.length, [...sets, ...ofLabels.neighbourhoods]),
    labelsAlike: true,
    truthAlike: ofTruth?.isUnfair ?? false,
  };
}
