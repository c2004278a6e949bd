import { join } from 'node:path';
import { causeOf } from '../../api/errors';
import type { PredictionReport } from '../../api/exports';
import type { ReadingRules, Skipped } from '../../api/imports';
import type { CutRecipe, Cutting } from '../../api/regions';
import { taskOf } from '../../api/tasks';
import { RECENT_IMAGES } from '../../api/tasks/unfamiliar';
import type { Predictions } from '../../model/classify/predictions';
import { chunked, sum } from '../../model/numeric/arrays';
import { mixSeed } from '../../model/numeric/random';
import { fragmentOf } from '../../model/regions/outlines';
import { UserError } from '../../model/user-error';
import { type ModelInput, type Predictor, withNetworkAt } from '../features/apply-model';
import { digestOf } from '../formats/bytes';
import type { LoadedModel } from '../formats/model-file/model-file';
import { cropShapes, NO_OBJECTS, type PictureFile, shapesBy } from '../originals/pictures';
import type { FileRef } from '../reading/decode/documents';
import { decodersOf } from '../reading/decode-pool';
import { hasStackName, hasTableName } from '../reading/file-names';
import { Guesses } from '../reading/guesses';
import { distinctName, itemPath } from '../reading/item-paths';
import { readFiles } from '../reading/read-files';
import type { Capture } from '../reading/readers/exif';
import { readByNames } from '../reading/tables/matrices/by-names';
import { copyOf } from '../reading/tables/matrices/names';
import { unitPath, unitProblem } from '../reading/tables/matrices/units';
import { type FoundFile, joinPath, locateSource, walk } from '../reading/walk';
import { settledFiles } from '../reading/watch';
import { COLOUR_FIELD, measuresOf } from '../store/items/regions';
import { IMAGE_FIELD } from '../store/sources/sources';
import { type OpenModel, openModel } from '../tasks';
import { mapInOrder } from '../workers/in-order';
import type { JobContext } from '../workers/job';

/** Part `index` of `count`, from 1. */
export interface Shard {
  index: number;
  count: number;
}

export const ALL: Shard = { index: 1, count: 1 };

interface Root {
  rootName: string;
  location: string;
}

type NewFile = FoundFile & Root;

interface NewItem extends ModelInput {
  path: string;
  /** Of the picture that it is, or is a region of. */
  picture: { path: string; stamp: string; digest: string; capture?: Capture };
  fields?: Record<string, string>;
}

export interface Predicted {
  items: NewItem[];
  /** By each of the models. */
  predictions: Predictions[];
}

const NOT_CUT = {
  code: 'whole-pictures',
  message:
    'This model learned from annotated regions that Skewmix cannot find by itself, so each file was taken whole. Give it crops, or apply it to a project that has annotations.',
};

/** What has come of a prediction so far. */
export class PredictionLog {
  predicted = 0;
  unfamiliar = 0;
  readonly skipped: Skipped[] = [];
  readonly guesses = new Guesses();

  constructor(private readonly model: OpenModel) {}

  get report(): PredictionReport {
    const { predicted, unfamiliar, skipped, guesses } = this;
    return {
      predicted,
      unfamiliar,
      skipped,
      warnings: [
        ...(this.model.regions && !this.model.regions.recipe ? [NOT_CUT] : []),
        ...guesses.warnings,
        ...taskOf(this.model).newImageWarnings(this.model.own, { marked: unfamiliar, images: predicted }),
      ],
    };
  }
}

/** By its path alone, so that no shard needs to know what the others see. */
const inShard = (path: string, { index, count }: Shard): boolean =>
  (mixSeed(Buffer.from(path)) >>> 0) % count === index - 1;

/** Every shard opens a stack or a table, and takes its own share of what that holds. */
const isShared = (path: string, { levels }: OpenModel): boolean =>
  hasStackName(path) || (levels.sides !== undefined && hasTableName(path));

async function rootsOf(sources: string[]): Promise<Root[]> {
  const roots: Root[] = [];
  for (const given of sources) {
    const { name, location } = await locateSource(given);
    const rootName = distinctName(name, (candidate) => roots.some((root) => root.rootName === candidate));
    if (roots.every((root) => root.location !== location)) roots.push({ rootName, location });
  }
  return roots;
}

async function* newFiles(
  job: JobContext,
  model: OpenModel,
  roots: Root[],
  shard: Shard,
  { skipped, guesses }: PredictionLog,
): AsyncGenerator<NewFile> {
  for (const { rootName, location } of roots) {
    for await (const found of walk(location, job.signal, (below, made) =>
      guesses.add(joinPath(rootName, below), made),
    )) {
      const path = 'reason' in found ? joinPath(rootName, found.path) : itemPath(rootName, found);
      if (!inShard(path, shard) && ('reason' in found || !isShared(path, model))) continue;
      if ('reason' in found) skipped.push({ path, reason: found.reason });
      else yield { ...found, rootName, location };
    }
  }
}

const refOf = ({ location, below, entry, bytes, stamp }: NewFile): FileRef => ({
  file: join(location, below),
  entry,
  bytes,
  stamp,
});

type JointPredictor = Omit<Predictor, 'score' | 'networks'> & {
  score(inputs: ModelInput[]): Promise<Predictions[]>;
};

async function jointPredictor(job: JobContext, models: OpenModel[]): Promise<JointPredictor> {
  const predictors = await Promise.all(models.map((model) => model.predictor(job)));
  const views = predictors.flatMap(({ view }) => view ?? []);
  if (new Set(views.map(({ rows, cols }) => `${rows} ${cols}`)).size > 1)
    throw new UserError(
      'The questions of this model see images at different sizes. Export a model for each of them.',
    );
  return {
    view: views[0],
    batchSize: Math.min(...predictors.map(({ batchSize }) => batchSize)),
    refusal: (copy) => predictors.map(({ refusal }) => refusal(copy)).find(Boolean) ?? null,
    async score(inputs) {
      const predictions: Predictions[] = [];
      for (const { score } of predictors) predictions.push(await score(inputs));
      return predictions;
    },
  };
}

async function* regionItems(
  job: JobContext,
  file: PictureFile,
  picture: NewItem['picture'],
  { recipe, frame, pixelsPerMm }: Cutting,
  { view, batchSize }: JointPredictor,
  skipped: Skipped[],
): AsyncGenerator<NewItem[]> {
  const { shapes, problem } = await shapesBy(job, file, recipe as CutRecipe);
  if (problem && shapes.length === 0) skipped.push({ path: picture.path, reason: NO_OBJECTS[problem] });
  const distinct = [...new Map(shapes.map((shape) => [fragmentOf(shape.box), shape])).values()];
  for await (const crops of cropShapes(job, file, distinct, {
    frame,
    skipsBlank: recipe?.kind === 'tiles' && recipe.skipsBlank,
  }))
    for (const batch of chunked(crops, batchSize)) {
      const request = view && { items: batch.map(({ copy }) => ({ copy })), levels: file.levels, size: view };
      const views =
        request && (await decodersOf(job).use(job.signal, (child) => child.call('sourceViews', request)));
      yield batch.map(({ box, outline, copy, colour = '' }, i) => ({
        path: picture.path + fragmentOf(box),
        picture,
        copy,
        view: views?.[i] ?? undefined,
        fields: {
          [IMAGE_FIELD]: picture.path,
          ...(outline && { ...measuresOf(outline, pixelsPerMm), [COLOUR_FIELD]: colour }),
        },
      }));
    }
}

/** The units of a table, read by the names of the model's rows and columns. */
async function unitsOf(
  file: NewFile,
  { sides, table }: Required<Pick<ReadingRules, 'sides'>> & ReadingRules,
  shard: Shard,
  { skipped, guesses }: PredictionLog,
): Promise<NewItem[]> {
  const name = itemPath(file.rootName, file);
  try {
    const { units, warnings } = await readByNames(refOf(file).file, sides, table);
    guesses.add(
      name,
      warnings.map(({ code, message }) => ({
        code,
        clause: message[0].toLowerCase() + message.slice(1, -1),
      })),
    );
    return units.flatMap(({ name: unit, values }) => {
      const path = unitPath(name, unit);
      if (!inShard(path, shard)) return [];
      const reason = unitProblem(values);
      if (reason) skipped.push({ path, reason });
      const copy = copyOf(values, sides);
      return reason ? [] : { path, picture: { path, stamp: file.stamp, digest: digestOf(copy.data) }, copy };
    });
  } catch (error) {
    skipped.push({ path: name, reason: causeOf(error) });
    return [];
  }
}

async function* newItems(
  job: JobContext,
  model: OpenModel,
  scorer: JointPredictor,
  files: Iterable<NewFile> | AsyncIterable<NewFile>,
  shard: Shard,
  log: PredictionLog,
  isDone: (item: NewItem) => boolean,
): AsyncGenerator<NewItem[]> {
  const { skipped, guesses } = log;
  const { sides } = model.levels;
  const tables: NewFile[] = [];
  async function* otherFiles(): AsyncGenerator<NewFile> {
    for await (const file of files)
      if (sides && !file.entry && hasTableName(itemPath(file.rootName, file))) tables.push(file);
      else yield file;
  }
  const isOurs = (file: NewFile, page: number, pages: number): boolean =>
    !hasStackName(itemPath(file.rootName, file)) ||
    inShard(itemPath(file.rootName, file, page, pages), shard);
  const levels = { ...model.levels, final: true };
  const batchesOf = (items: NewItem[]): NewItem[][] =>
    chunked(
      items.filter((item) => !isDone(item)),
      scorer.batchSize,
    );
  for await (const pages of readFiles(job, otherFiles(), {
    refOf,
    levels,
    wants: isOurs,
    view: model.regions?.recipe ? undefined : scorer.view,
  })) {
    const items: NewItem[] = [];
    for (const read of pages.filter(({ source, page, pages }) => isOurs(source, page, pages))) {
      const { source } = read;
      const path = itemPath(source.rootName, source, read.page, read.pages);
      const reason = 'reason' in read ? read.reason : scorer.refusal(read.copy);
      if (reason) skipped.push({ path, reason });
      else if ('copy' in read) {
        guesses.add(itemPath(source.rootName, source), read.guesses);
        const picture = {
          path,
          stamp: source.stamp,
          digest: digestOf(read.copy.data),
          capture: read.capture,
        };
        if (!model.regions?.recipe) items.push({ path, picture, copy: read.copy, view: read.view });
        else {
          const file = {
            ref: { ...refOf(source), page: read.pages ? read.page : undefined },
            levels,
            extent: { width: read.width, height: read.height },
          };
          for await (const regions of regionItems(job, file, picture, model.regions, scorer, skipped))
            yield* batchesOf(regions);
        }
      }
    }
    yield* batchesOf(items);
  }
  if (sides)
    for (const file of tables) yield* batchesOf(await unitsOf(file, { ...levels, sides }, shard, log));
}

async function* predictItems(
  job: JobContext,
  scorer: JointPredictor,
  batches: AsyncIterable<NewItem[]>,
  log: PredictionLog,
): AsyncGenerator<Predicted> {
  const predict = async (items: NewItem[]): Promise<Predicted> => ({
    items,
    predictions: await scorer.score(items),
  });
  for await (const batch of mapInOrder(batches, job.cores === 1 ? 1 : job.cores + 1, predict)) {
    log.predicted += batch.items.length;
    log.unfamiliar += sum(batch.predictions[0].unfamiliar);
    yield batch;
  }
}

/** `pretrained` is where their own network is now. */
export const openModels = (loaded: LoadedModel[], pretrained?: string): OpenModel[] =>
  loaded.map((model) => openModel(pretrained ? withNetworkAt(model, pretrained) : model));

/** Makes the models ready, once. The result streams new images through them, with exactly the preprocessing of their fit. */
export async function rootsPredictor(
  job: JobContext,
  models: OpenModel[],
): Promise<(roots: Root[], shard: Shard, log: PredictionLog) => AsyncGenerator<Predicted>> {
  const [model] = models;
  const scorer = await jointPredictor(job, models);
  return (roots, shard, log) => {
    const files = newFiles(job, model, roots, shard, log);
    const items = newItems(job, model, scorer, files, shard, log, () => false);
    return predictItems(job, scorer, items, log);
  };
}

interface Request {
  /** One for each question. They come from one project, and so read and cut their files alike. */
  models: OpenModel[];
  sources: string[];
  shard: Shard;
}

export async function* predictSources(
  job: JobContext,
  { models, sources, shard }: Request,
  log: PredictionLog,
): AsyncGenerator<Predicted> {
  const predictRoots = await rootsPredictor(job, models);
  try {
    for await (const batch of predictRoots(await rootsOf(sources), shard, log)) {
      job.report({ stage: 'Predicting', done: log.predicted, total: 0 });
      yield batch;
    }
  } finally {
    job.decoders.retireIdle();
  }
  const [first] = log.skipped;
  if (log.predicted === 0 && shard.count === 1)
    throw new UserError(
      `There is nothing to predict: ${first ? `${first.path}: ${first.reason}` : 'no files were found'}.`,
    );
}

/** In images. A share that hovers about the bar would otherwise warn at every crossing. */
const CALM_BEFORE_ANOTHER = 5 * RECENT_IMAGES;

/** For images that come one by one. It is given whether each is unfamiliar, and tells when too many of the latest are. */
export function driftAlarm(
  model: OpenModel,
  tell: (message: string) => void,
): (unfamiliar: Iterable<number>) => void {
  let recent: number[] = [];
  let calmFor = CALM_BEFORE_ANOTHER;
  return (unfamiliar) => {
    const arrived = [...unfamiliar];
    recent = [...recent, ...arrived].slice(-RECENT_IMAGES);
    const [warning] = taskOf(model).newImageWarnings(model.own, {
      marked: sum(recent),
      images: recent.length,
    });
    if (warning && calmFor >= CALM_BEFORE_ANOTHER) tell(warning.message);
    calmFor = warning ? 0 : calmFor + arrived.length;
  };
}

interface Watcher {
  /** Asked with a file's stamp before it is read, and with its picture's digest after. */
  isDone(path: string, marks: { stamp?: string; digest?: string }): boolean;
  tell(message: string): void;
}

/** The same for each file as it comes, until it is stopped. A file that cannot be read is tried again when it changes. */
export async function* watchSources(
  job: JobContext,
  { models, sources, shard }: Request,
  log: PredictionLog,
  { isDone, tell }: Watcher,
): AsyncGenerator<Predicted> {
  const [model] = models;
  const scorer = await jointPredictor(job, models);
  const roots = await rootsOf(sources);
  const locations = roots.map(({ location }) => location);
  const report = (): void => job.report({ stage: 'Watching for new files', done: log.predicted, total: 0 });
  const noteDrift = driftAlarm(model, tell);
  report();
  for await (const settled of settledFiles(locations, job.signal, tell)) {
    const files = settled
      .map((file) => ({ ...file, ...roots[file.source] }))
      .filter((file) => {
        const path = itemPath(file.rootName, file);
        return (inShard(path, shard) || isShared(path, model)) && !isDone(path, { stamp: file.stamp });
      });
    const items = newItems(job, model, scorer, files, shard, log, ({ path, picture }) =>
      isDone(path, { digest: picture.digest }),
    );
    for await (const batch of predictItems(job, scorer, items, log)) {
      yield batch;
      report();
      noteDrift(batch.predictions[0].unfamiliar);
    }
    for (const { path, reason } of log.skipped.splice(0))
      tell(`Skipped ${path}: ${reason}. It will be tried again if it changes.`);
  }
}
