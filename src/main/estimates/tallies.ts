// Goes through the items once, and tallies what is known of them for each value of a field.
import { naturalOrder } from '../store/classes';
import { fieldValues } from '../store/fields';
import { type ItemRow, itemChunks } from '../store/items';
import { finalAnswer } from '../store/labels';
import type { Project } from '../store/project';
import { positionOf } from '../store/runs';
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
    const zeros = (length = classes.length): number[] => new Array(length).fill(0);
    const tally = tallies.get(group) ?? {
      ...{ group, items: 0, assigned: zeros(), known: zeros(), checked: zeros(), presumed: zeros() },
      ...{ unseen: zeros(evidence?.binClasses.length), unpredicted: 0 },
    };
    tallies.set(group, tally);
    return tally;
  }

  function add(tally: Tally, item: ItemRow): void {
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

  for (const chunk of itemChunks(project)) {
    const items = chunk.filter(({ excluded }) => !excluded);
    const ids = items.map(({ id }) => id);
    const values = by === null ? null : fieldValues(project, by, ids);
    for (const [i, item] of items.entries()) add(tallyOf(values && (values[i] ?? '')), item);
  }
  const inOrder = (a: Tally, b: Tally): number =>
    Number(!a.group) - Number(!b.group) || naturalOrder(a.group ?? '', b.group ?? '');
  return { tallies: [...tallies.values()].sort(inOrder), unseenPlaces };
}
