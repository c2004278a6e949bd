import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Example } from '../../api/projects';
import type { Reply } from '../../api/requests';
import { type SimulationName, simulate } from '../../model/mixture/simulations';
import { groupBy, range } from '../../model/numeric/arrays';
import { createRandom, shuffled } from '../../model/numeric/random';
import { bytesOf } from '../formats/bytes';
import { npyHeader } from '../formats/npy';
import { assignNames } from '../store/answers/labels';
import { beginHistory } from '../store/history/writer';
import { allIds } from '../store/items/items';
import { PROJECT_EXTENSION, type Project } from '../store/project/project';
import type { JobContext } from '../workers/job';
import { importSources } from './import';

export const EXAMPLES: Example[] = [
  {
    id: 'digits',
    title: 'Handwritten digits',
    description: '2,000 digits, ten labelled in each class',
    credit: 'OpenCV samples',
  },
  {
    id: 'clothes',
    title: 'Clothes',
    description: '2,000 garments, ten labelled in each class',
    credit: 'Fashion-MNIST, Zalando Research',
  },
  {
    id: 'sim1',
    title: 'Simulation 1',
    description: 'Two skewed groups of 3×4 matrices, with no labels',
    credit: 'Gallaugher and McNicholas',
  },
  {
    id: 'sim2',
    title: 'Simulation 2',
    description: 'Three skewed groups of 4×3 matrices, with no labels',
    credit: 'Gallaugher and McNicholas',
  },
];

/** The stacks in resources/examples hold equally many of each class, taken in turn in this order. */
const CLASSES: Record<string, string[]> = {
  digits: range(10).map(String),
  clothes: ['T-shirt', 'Trousers', 'Pullover', 'Dress', 'Coat', 'Sandal', 'Shirt', 'Sneaker', 'Bag', 'Ankle boot'],
};
const LABELS_PER_CLASS = 10;

async function writeSimulation(name: SimulationName, file: string): Promise<(item: number) => string> {
  const { data, truth } = simulate(name, 'skew-t', 1);
  await writeFile(file, [npyHeader('<f8', [data.count, data.rows, data.cols]), bytesOf(data.values)]);
  return (item) => `group ${truth[item] + 1}`;
}

/** Fills an empty project, and returns the settings with which to fit it. */
export async function fillExample(
  project: Project,
  job: JobContext,
  root: string,
  id: string,
): Promise<Reply<'project.example'>> {
  const classes = CLASSES[id];
  const file = classes
    ? join(root, 'resources', 'examples', `${id}.idx.gz`)
    : `${project.file.slice(0, -PROJECT_EXTENSION.length)}.npy`;
  const classOf = classes
    ? (item: number): string => classes[item % classes.length]
    : await writeSimulation(id as SimulationName, file);
  await importSources(project, job, [file], { folders: 'ignore' }, { onSaved() {} });
  const items = Array.from(allIds(project), (item, i) => ({ id: item, name: classOf(i) }));
  const random = createRandom(1);
  const labelled = new Set(
    [...groupBy(items, ({ name }) => name).values()].flatMap((members) =>
      shuffled(members, random).slice(0, classes ? LABELS_PER_CLASS : 0),
    ),
  );
  assignNames(
    project,
    'set up the example',
    items.map((item) => ({ ...item, as: labelled.has(item) ? 'label' : 'truth' })),
  );
  beginHistory(project);
  return classes ? {} : { cluster: true, groups: { from: 1, to: 4 }, families: ['skew-t', 'gh', 'vg', 'nig', 'normal'] };
}
