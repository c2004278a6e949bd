// The first screen's examples, one for each job.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Example } from '../../api/projects';
import { cutRecipeSchema } from '../../api/regions';
import type { Reply } from '../../api/requests';
import { type SimulationName, simulate } from '../../model/mixture/simulations';
import { groupBy, range } from '../../model/numeric/arrays';
import { createRandom, shuffled } from '../../model/numeric/random';
import { bytesOf } from '../formats/bytes';
import { npyHeader } from '../formats/npy';
import { assignNames, type Mark } from '../store/answers/labels';
import { allIds } from '../store/items/items';
import { PROJECT_EXTENSION, type Project } from '../store/project/project';
import type { JobContext } from '../workers/job';
import { importSources } from './import';
import { cutProject } from './regions/requests';
import { importMatrices } from './tables/matrix-table';
import { applyPredictions } from './tables/prediction-table';

/** `root` is where Skewmix is installed. */
interface Place {
  project: Project;
  job: JobContext;
  root: string;
}

/** Fills an empty project, and returns the settings with which to fit it, if it is ready for that. */
type Fill = (place: Place) => Promise<Reply<'project.example'>>;

async function bringIn(
  { project, job, root }: Place,
  name: string,
  folder = join(root, 'resources', 'examples'),
): Promise<number[]> {
  await importSources(project, job, [join(folder, name)], { folders: 'ignore' }, { onSaved() {} });
  return Array.from(allIds(project));
}

const mark = ({ project }: Place, marks: Mark[]): void => assignNames(project, 'set up the example', marks);

const LABELS_PER_CLASS = 10;
const DIGITS = range(10).map(String);
const CLOTHES = [
  'T-shirt',
  'Trousers',
  'Pullover',
  'Dress',
  'Coat',
  'Sandal',
  'Shirt',
  'Sneaker',
  'Bag',
  'Ankle boot',
];

/** The stack holds equally many of each class, taken in turn. `others` gives further answers to the labelled images. */
const fewLabels =
  (stack: string, classes: string[], others: (labels: Mark[]) => Mark[] = () => []): Fill =>
  async (place) => {
    const items = (await bringIn(place, stack)).map((id, i) => ({ id, name: classes[i % classes.length] }));
    const random = createRandom(1);
    const labelled = new Set(
      [...groupBy(items, ({ name }) => name).values()].flatMap((members) =>
        shuffled(members, random).slice(0, LABELS_PER_CLASS),
      ),
    );
    const marks = items.map((item): Mark => ({ ...item, as: labelled.has(item) ? 'label' : 'truth' }));
    mark(place, [...marks, ...others(marks.filter(({ as }) => as === 'label'))]);
    return {};
  };

const withSlips = (labels: Mark[]): Mark[] =>
  labels.map((label, i) => ({
    ...label,
    author: 'a script',
    name: i % 12 === 0 ? String((Number(label.name) + 1) % 10) : label.name,
  }));

const simulation =
  (name: SimulationName): Fill =>
  async (place) => {
    const { data, truth } = simulate(name, 'skew-t', 1);
    const file = `${place.project.file.slice(0, -PROJECT_EXTENSION.length)}.npy`;
    await writeFile(file, [npyHeader('<f8', [data.count, data.rows, data.cols]), bytesOf(data.values)]);
    const ids = await bringIn(place, file, '');
    mark(
      place,
      ids.map((id, i) => ({ id, name: `group ${truth[i] + 1}`, as: 'truth' })),
    );
    return { task: 'cluster', groups: { from: 1, to: 4 }, families: ['skew-t', 'gh', 'vg', 'nig', 'normal'] };
  };

const DRAWN = 'Drawn by a script';

export const EXAMPLES: (Example & { fill: Fill })[] = [
  {
    id: 'clothes',
    title: 'Clothes',
    description: 'Classify 2,000 garments from ten labels a class',
    credit: 'Fashion-MNIST, Zalando Research',
    fill: fewLabels('clothes.idx.gz', CLOTHES),
  },
  {
    id: 'shapes',
    title: 'Shapes',
    description: 'Sort by typing the names circle, star and heart',
    credit: DRAWN,
    fill: (place) => bringIn(place, 'shapes.zip').then(() => null),
  },
  {
    id: 'parts',
    title: 'Washers',
    description: 'Find the faulty ones from twenty good ones',
    credit: DRAWN,
    async fill(place) {
      const good = (await bringIn(place, 'parts.zip')).slice(0, 20);
      mark(
        place,
        good.map((id) => ({ id, name: 'good', as: 'label' })),
      );
      return {};
    },
  },
  {
    id: 'seeds',
    title: 'Trays of seeds',
    description: 'Find, sort and count the things in six pictures',
    credit: DRAWN,
    async fill(place) {
      await bringIn(place, 'seeds.zip');
      await cutProject(place.project, place.job, cutRecipeSchema.parse({ kind: 'objects' }), false);
      return { task: 'cluster', groups: { from: 3, to: 3 } };
    },
  },
  {
    id: 'judge',
    title: 'Judge my model',
    description: 'See where a model fails, from its predictions',
    credit: 'Fashion-MNIST, Zalando Research',
    async fill(place) {
      const ids = await bringIn(place, 'clothes.idx.gz');
      mark(
        place,
        ids.map((id, i) => ({ id, name: CLOTHES[i % CLOTHES.length], as: 'truth' })),
      );
      const table = join(place.root, 'resources', 'examples', 'clothes-predictions.csv');
      await applyPredictions(place.project, table, { name: 'Logistic regression' });
      return null;
    },
  },
  {
    id: 'digits',
    title: 'Handwritten digits',
    description: 'Classify 2,000 digits from ten labels a class',
    credit: 'OpenCV samples',
    fill: fewLabels('digits.idx.gz', DIGITS),
  },
  {
    id: 'colleague',
    title: 'A second opinion',
    description: 'Settle the digits that a script labelled otherwise',
    credit: 'OpenCV samples',
    fill: fewLabels('digits.idx.gz', DIGITS, withSlips),
  },
  {
    id: 'visits',
    title: 'Patients’ visits',
    description: 'Find three courses of illness in a table with gaps',
    credit: DRAWN,
    async fill({ project, job, root }) {
      await importMatrices(project, job, join(root, 'resources', 'examples', 'visits.csv'), { as: 'truth' });
      return { task: 'cluster', groups: { from: 1, to: 4 } };
    },
  },
  {
    id: 'sim1',
    title: 'Simulation 1',
    description: 'Two skewed groups of 3×4 matrices, with no labels',
    credit: 'Gallaugher and McNicholas',
    fill: simulation('sim1'),
  },
  {
    id: 'sim2',
    title: 'Simulation 2',
    description: 'Three skewed groups of 4×3 matrices, with no labels',
    credit: 'Gallaugher and McNicholas',
    fill: simulation('sim2'),
  },
];
