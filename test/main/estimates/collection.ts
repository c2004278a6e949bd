import { join } from 'node:path';
import { readArrays } from '../../../src/main/store/runs/runs';
import { mean, range } from '../../../src/model/numeric/arrays';
import { createRandom, shuffled } from '../../../src/model/numeric/random';
import { openProject } from '../../support/backend';
import { npy, write } from '../../support/files';
import { listItems } from '../../support/items';

const VALUES = 6;
const NAMES = ['a', 'b', 'c', 'd'];

/**
 * A project of 2×3 matrices whose true classes the test knows. Item i + 1 has class `classes[i]`, and the `shots` of one
 * object differ by `jitter`. Class c is `gap` standard deviations out along value c.
 */
export async function simulatedProject(classes: number[], { gap = 2.5, shots = 1, jitter = 0.05 } = {}) {
  const random = createRandom(classes.length, shots);
  const objects = range(classes.length).map(() => range(VALUES).map(random.normal));
  const values = classes.flatMap((c, i) =>
    objects[Math.floor(i / shots)].map(
      (value, e) => value + gap * Number(e === c) + jitter * random.normal(),
    ),
  );
  const project = await openProject();
  await project.add(
    write(join(project.folder, 'x.npy'), npy('<f8', [classes.length, 2, 3], Float64Array.from(values))),
  );
  const ids = range(classes.length).map((i) => i + 1);
  const nameOf = (id: number) => NAMES[classes[id - 1]];
  const pathOf = new Map(listItems(project.session.project).map(({ id, path }) => [id, path]));
  const tableOf = (heading: string, rows: [number, string | number][]) =>
    write(
      join(project.folder, `${heading}.csv`),
      [`path,${heading}`, ...rows.map(([id, cell]) => `${pathOf.get(id)},${cell}`)].join('\n'),
    );
  const give = (chosen: number[], as: 'label' | 'truth' | 'check' = 'label') =>
    project.call('labels.table', {
      file: tableOf(
        'label',
        chosen.map((id) => [id, nameOf(id)]),
      ),
      as,
      apply: true,
    });
  return {
    ...project,
    ids,
    nameOf,
    tableOf,
    give,
    /** The normal family fits in a moment, and what is tested here does not depend on the family. */
    fit: (settings = {}) => project.fit({ families: ['normal'], ...settings }, 1),
    atRandom: (each: number, names = NAMES) => {
      const order = shuffled(ids, random);
      return names.flatMap((name) => order.filter((id) => nameOf(id) === name).slice(0, each));
    },
    async spotCheck(count: number) {
      const { items } = await project.call('review.suggest', { count, spotCheck: true });
      const paths = new Set(items.map(({ path }) => path));
      await give(
        ids.filter((id) => paths.has(pathOf.get(id) as string)),
        'check',
      );
    },
    addField: (name: string, cellOf: (id: number) => string | number) =>
      project.call('fields.add', {
        source: {
          kind: 'table',
          file: tableOf(
            name,
            ids.map((id) => [id, cellOf(id)]),
          ),
        },
      }),
    /** On the items that no person had labelled. */
    trueAccuracy({ run, predicts }: { run: number; predicts: { name: string }[] }) {
      const { predicted, labelled } = readArrays(project.session.project, run);
      return mean(
        ids
          .filter((id) => !labelled[id - 1])
          .map((id) => Number(predicts[predicted[id - 1]].name === nameOf(id))),
      );
    },
  };
}

export const evenly = (items: number, classes: number) =>
  range(items).map((i) => Math.floor((i * classes) / items));
export const holds = ([low, high]: number[], value: number) => low <= value && value <= high;
export const codesOf = ({ warnings }: { warnings: { code: string }[] }) => warnings.map(({ code }) => code);
