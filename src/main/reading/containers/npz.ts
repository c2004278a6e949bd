// NumPy's archive of arrays, in which MedMNIST and others keep stacks beside their labels.
import { causeOf } from '../../../api/errors';
import { LIMITS } from '../../../api/limits';
import { labelsOf, sameSet } from '../readers/label-array';
import { readArray, shapeOfArray } from '../readers/numeric-array';
import { missingMarkers } from '../tables/missing-labels';
import type { Container, Entry, Unpacking } from './container';
import { readSlice, readSliceHead } from './slices';
import { listZip } from './zip';

const LABELS = /label|target|class|(?<![a-z])y(?![a-z])|^arr_1\./i;
const CLASS_NAMES = /^((class|label|target)_?names|classes)\.npy$/i;

const readLabels = async ({ slice, bytes }: Entry): Promise<string[]> =>
  labelsOf(readArray(await readSlice(slice, bytes)));

async function list(file: string, unpacking: Unpacking): Promise<Entry[]> {
  const entries = await listZip(file, unpacking);
  const shapes = new Map<Entry, number[]>();
  for (const entry of entries) {
    // An array that cannot be read says why when its turn comes.
    shapes.set(
      entry,
      await readSliceHead(entry.slice)
        .then(shapeOfArray)
        .catch(() => []),
    );
  }
  const shapeOf = (entry: Entry): number[] => shapes.get(entry) ?? [];
  const stacks = entries.filter((entry) => shapeOf(entry).length >= 3);
  const lists = entries.filter(
    (entry) =>
      [1, 2].includes(shapeOf(entry).length) && entry.bytes <= LIMITS.tableBytes && LABELS.test(entry.name),
  );
  const naming = lists.find(({ name }) => CLASS_NAMES.test(name));
  const used = new Set<Entry | undefined>();
  for (const stack of stacks) {
    const fitting = lists.filter(
      (entry) => shapeOf(entry)[0] === shapeOf(stack)[0] && (entry !== naming || lists.length === 1),
    );
    const paired =
      stacks.length === 1 && fitting.length === 1
        ? fitting
        : fitting.filter(({ name }) => sameSet(name, stack.name));
    if (paired.length !== 1) continue;
    const [labels] = paired;
    try {
      const names = naming && naming !== labels ? await readLabels(naming).catch(() => []) : [];
      const isNamed = names.some((name) => Number.isNaN(Number(name)));
      const given = await readLabels(labels);
      const markers = missingMarkers(new Set(given), new Set());
      if (markers.size > 0)
        unpacking.guess({
          code: 'missing-labels',
          clause: `the label ${[...markers][0]} was taken to mean that an item has none`,
        });
      stack.classes = given
        .map((label) => (markers.has(label) ? '' : label))
        .map((label) => (isNamed && /^\d+$/.test(label) && names[Number(label)]) || label);
      used.add(labels).add(isNamed ? naming : undefined);
    } catch (error) {
      labels.problem = causeOf(error);
    }
  }
  return entries.filter((entry) => !used.has(entry));
}

export const npz: Container = { pattern: /\.npz$/i, list };
