// Goes through the items once, and tallies what is known of them for each value of a field.
import { piecesOf } from '../../model/numeric/arrays';
import { naturalOrder } from '../store/answers/classes';
import { finalAnswer } from '../store/answers/labels';
import { fieldValues } from '../store/items/fields';
import { type ItemRow, markedChunks, unmarkedIds } from '../store/items/items';
import type { Project } from '../store/project/project';
import { positionOf } from '../store/runs/run-arrays';
import type { RunEvidence, TableClass } from './evidence';

/** The arrays have a number for each class, except `unseen`. */
export interface Tally {
  /** The field's value; '' for the items that have none, and null without a field. */
  group: string | null;
  items: number;
  assigned: number[];
  /** Items whose class a person gave, and those of them that were spot checks. */
  known: number[];
  checked: number[];
  /** The rest, by their final answer. */
  presumed: number[];
  /** For each bin, those of the rest that the run predicted. */
  unseen: number[];
  /** How many of the rest it did not. */
  unpredicted: number;
}

type Marks = Pick<ItemRow, 'id' | 'label' | 'labelSource' | 'truth' | 'truthSource'>;

const IDS_AT_ONCE = 20_000;

/** The tallies come in the order of their values. `unseenPlaces` are the places in the run's arrays of all their unseen items. */
export function tallyItems(
  project: Project,
  classes: TableClass[],
  evidence: RunEvidence | null,
  by: string | null,
): { tallies: Tally[]; unseenPlaces: number[] } {
  const rows = new Map(classes.map(({ classId }, row) => [classId, row]));
  const rowOf = (classId: number): number => rows.get(classId) as number;
  const tallies = new Map<string | null, Tally>();
  const unseenPlaces: number[] = [];

  function tallyOf(group: string | null): Tally {
    const known = tallies.get(group);
    if (known) return known;
    const zeros = (length = classes.length): number[] => new Array(length).fill(0);
    const ofClasses = { assigned: zeros(), known: zeros(), checked: zeros(), presumed: zeros() };
    const tally = { group, items: 0, ...ofClasses, unseen: zeros(evidence?.binClasses.length), unpredicted: 0 };
    tallies.set(group, tally);
    return tally;
  }

  function add(tally: Tally, item: Marks): void {
    const at = evidence ? positionOf(evidence.arrays.ids, item.id) : -1;
    const bin = evidence && at >= 0 ? evidence.binAt(at) : -1;
    const answer = finalAnswer(item, null);
    const row = answer ? rowOf(answer.classId) : (evidence?.binClasses[bin] ?? -1);
    const isEcho = evidence?.truthIsCircular && item.truthSource === 'truth';
    const given = item.labelSource === 'person' ? item.label : isEcho ? null : item.truth;
    tally.items++;
    if (row >= 0) tally.assigned[row]++;
    if (given !== null) {
      tally.known[rowOf(given)]++;
      if (item.truthSource === 'check') tally.checked[rowOf(given)]++;
      return;
    }
    if (row >= 0) tally.presumed[row]++;
    if (bin < 0) tally.unpredicted++;
    else {
      tally.unseen[bin]++;
      unseenPlaces.push(at);
    }
  }

  function addAll(items: Marks[]): void {
    const values =
      by === null
        ? null
        : fieldValues(
            project,
            by,
            items.map(({ id }) => id),
          );
    for (const [i, item] of items.entries()) add(tallyOf(values && (values[i] ?? '')), item);
  }
  for (const chunk of markedChunks(project)) addAll(chunk.filter(({ excluded }) => !excluded));
  for (const ids of piecesOf(unmarkedIds(project), IDS_AT_ONCE))
    addAll(Array.from(ids, (id) => ({ id, label: null, labelSource: null, truth: null, truthSource: null })));
  const inOrder = (a: Tally, b: Tally): number =>
    Number(!a.group) - Number(!b.group) || naturalOrder(a.group ?? '', b.group ?? '');
  return { tallies: [...tallies.values()].sort(inOrder), unseenPlaces };
}
