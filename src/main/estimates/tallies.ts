// Goes through the items once, and tallies what is known of them in each group.

import { naturalOrder } from '../../api/class-names';
import type { Grouping } from '../../api/estimates';
import { counted, number } from '../../api/wording';
import { piecesOf } from '../../model/numeric/arrays';
import { areaAdded } from '../../model/regions/outlines';
import { UserError } from '../../model/user-error';
import { nameOrder } from '../store/answers/classes';
import { finalAnswer } from '../store/answers/labels';
import { emptyPictures, groupValues } from '../store/items/groupings';
import { type ItemRow, itemPaths, markedChunks, unmarkedIds } from '../store/items/items';
import { readCutting, regionsAmong } from '../store/items/regions';
import type { Project } from '../store/project/project';
import { positionOf } from '../store/runs/run-arrays';
import { IMAGE_FIELD } from '../store/sources/sources';
import type { RunEvidence, TableClass } from './evidence';

/** The arrays have a number for each class, except `unseen`. */
export interface Tally {
  /** For each grouping; '' for the items that have none. */
  values: string[];
  items: number;
  assigned: number[];
  /** Items whose class a person gave, and those of them that were spot checks. */
  known: number[];
  checked: number[];
  /** Those of the rest that the run predicted: by their final answer, and for each bin. */
  presumed: number[];
  unseen: number[];
  /** Those that it did not, or whose predicted class was deleted: by their final answer if they have one, and in all. */
  standing: number[];
  unpredicted: number;
  /** How many have no class, because the one that was predicted has been deleted. */
  orphaned: number;
  /** For tiles: the pixels that those assigned to each class cover. */
  areas: number[];
}

type Marks = Pick<ItemRow, 'id' | 'label' | 'labelSource' | 'truth' | 'truthSource'>;

const IDS_AT_ONCE = 20_000;
/** Groups × classes. Each is drawn a hundred times or more, which at this limit takes some seconds. */
const MOST_ROWS = 20_000;

/** The rows of the classes that the run predicts, and that have been deleted since. */
export const deletedRows = ({ run, groupRows, classes }: RunEvidence): number[] =>
  groupRows.filter((row, group) => run.predicts[group].classId !== null && classes[row].classId === null);

/** The groups of the pictures that have no object. Such a picture has no value of an object's own field, and makes no group there. */
function emptyGroups(project: Project, groupings: Grouping[]): string[][] {
  const ids = groupings.length > 0 ? emptyPictures(project) : [];
  const isImage = ({ key, question }: Grouping): boolean => key === IMAGE_FIELD && question === undefined;
  const columns = groupings.map((grouping) => {
    if (grouping.question !== undefined) return [];
    return isImage(grouping) ? itemPaths(project, ids) : groupValues(project, grouping, ids);
  });
  return ids
    .map((_, i) => columns.map((values) => values[i] ?? ''))
    .filter((values) => groupings.some(isImage) || values.every(Boolean));
}

/** The tallies come in the order of their values. `unseenPlaces` are the places in the run's arrays of all their unseen items. */
export function tallyItems(
  project: Project,
  classes: TableClass[],
  evidence: RunEvidence | null,
  groupings: Grouping[],
): { tallies: Tally[]; unseenPlaces: number[] } {
  const rows = new Map(classes.map(({ classId }, row) => [classId, row]));
  const rowOf = (classId: number): number => rows.get(classId) as number;
  const tallies = new Map<string, Tally>();
  const unseenPlaces: number[] = [];
  const cutting = project.cases ? null : readCutting(project);
  const recipe = cutting?.recipe;
  const deleted = new Set(evidence ? deletedRows(evidence) : []);

  function tallyOf(values: string[]): Tally {
    const group = values.join('\0');
    const known = tallies.get(group);
    if (known) return known;
    if ((tallies.size + 1) * classes.length > MOST_ROWS)
      throw new UserError(
        `Counting ${counted(classes.length, 'class', 'classes')} by ${groupings.map(({ key }) => `"${key}"`).join(' and ')} is over the limit of ${number(MOST_ROWS)} counts. Count by a field with fewer values, or by a longer period.`,
      );
    const zeros = (length = classes.length): number[] => new Array(length).fill(0);
    const ofClasses = {
      assigned: zeros(),
      known: zeros(),
      checked: zeros(),
      presumed: zeros(),
      standing: zeros(),
      areas: zeros(),
    };
    const tally = {
      values,
      items: 0,
      ...ofClasses,
      unseen: zeros(evidence?.binClasses.length),
      unpredicted: 0,
      orphaned: 0,
    };
    tallies.set(group, tally);
    return tally;
  }

  function add(tally: Tally, item: Marks, area: number): void {
    const at = evidence ? positionOf(evidence.arrays.ids, item.id) : -1;
    const predictedBin = evidence && at >= 0 ? evidence.binAt(at) : -1;
    const isDeleted = predictedBin >= 0 && deleted.has(evidence?.binClasses[predictedBin] as number);
    const bin = isDeleted ? -1 : predictedBin;
    const answer = finalAnswer(item, null);
    const row = answer ? rowOf(answer.classId) : (evidence?.binClasses[bin] ?? -1);
    const isEcho = evidence?.truthIsCircular && item.truthSource === 'truth';
    const given = item.labelSource === 'person' ? item.label : isEcho ? null : item.truth;
    tally.items++;
    if (row >= 0) tally.assigned[row]++;
    if (row >= 0) tally.areas[row] += area;
    if (given !== null) {
      tally.known[rowOf(given)]++;
      if (item.truthSource === 'check') tally.checked[rowOf(given)]++;
      return;
    }
    if (bin < 0) {
      tally.unpredicted++;
      if (row >= 0) tally.standing[row]++;
      else if (isDeleted) tally.orphaned++;
    } else {
      tally.presumed[row]++;
      tally.unseen[bin]++;
      unseenPlaces.push(at);
    }
  }

  function addAll(items: Marks[]): void {
    const ids = items.map(({ id }) => id);
    const columns = groupings.map((grouping) => groupValues(project, grouping, ids));
    const areas = new Map(
      recipe?.kind === 'tiles'
        ? regionsAmong(project, ids).map(({ id, box, outline }) => [id, outline ? 0 : areaAdded(box, recipe)])
        : [],
    );
    for (const [i, item] of items.entries())
      add(tallyOf(columns.map((values) => values[i] ?? '')), item, areas.get(item.id) ?? 0);
  }
  for (const chunk of markedChunks(project)) addAll(chunk.filter(({ excluded }) => !excluded));
  for (const ids of piecesOf(unmarkedIds(project), IDS_AT_ONCE))
    addAll(Array.from(ids, (id) => ({ id, label: null, labelSource: null, truth: null, truthSource: null })));
  // A picture whose tiles are all excluded was left out, and was not found to be empty.
  if (cutting && recipe?.kind !== 'tiles')
    for (const values of emptyGroups(project, groupings)) tallyOf(values);
  const orders = groupings.map(({ question }) =>
    question === undefined ? naturalOrder : nameOrder(project.asking(question)),
  );
  const inOrder = (a: Tally, b: Tally): number =>
    a.values.reduce(
      (order, value, i) => order || Number(!value) - Number(!b.values[i]) || orders[i](value, b.values[i]),
      0,
    );
  return { tallies: [...tallies.values()].sort(inOrder), unseenPlaces };
}
