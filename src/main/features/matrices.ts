// The recipes `paper` and `plain`: how items become matrices.

import { LIMITS } from '../../api/limits';
import { type FitSettings, PAPER_SIZE, type RecipeName, type Size } from '../../api/settings';
import { number } from '../../api/wording';
import { UserError } from '../../model/user-error';
import { bytesOf, digestOf } from '../formats/bytes';
import type { MatrixRecipe } from '../formats/model-file/model-file';
import { exactValues, type WorkingCopy } from '../formats/working-copy';
import { renderItems } from '../reading/decode-pool';
import { type CopyShape, readCopy } from '../store/items/items';
import { cached } from '../store/project/caches';
import { versionOf } from '../store/project/derived';
import type { Project } from '../store/project/project';
import type { Dataset } from '../workers/fit-pool';
import type { MatrixData } from '../workers/fitter/dataset';
import type { JobContext } from '../workers/job';

export const isMatrix = ({ encoding }: Pick<WorkingCopy, 'encoding'>): boolean => encoding === 'float64';
const sizeName = ({ rows, cols }: Size): string => `${rows}×${cols}`;
const LARGEST_NATIVE_SIDE = 64;

export function chooseRecipe(shapes: CopyShape[], asked: RecipeName | undefined): RecipeName {
  if (shapes.length === 0) throw new UserError('There is nothing to fit. Import some images first.');
  if (!shapes.some(isMatrix)) return asked ?? 'auto';
  if (asked && asked !== 'plain')
    throw new UserError(
      `The recipe "${asked}" is for images, and this project holds other matrices. Use the recipe "plain".`,
    );
  return 'plain';
}

function chooseSize(shapes: CopyShape[], name: MatrixRecipe['name'], asked: Size | undefined): Size {
  const exact = shapes.filter(isMatrix);
  const own = [
    ...new Map(
      (exact.length > 0 ? exact : shapes).map(({ rows, cols }) => [`${rows} ${cols}`, { rows, cols }]),
    ).values(),
  ];
  if (exact.length === 0)
    return (
      asked ??
      (name === 'plain' && own.length === 1 && Math.max(own[0].rows, own[0].cols) <= LARGEST_NATIVE_SIDE
        ? own[0]
        : PAPER_SIZE)
    );
  if (own.length > 1)
    throw new UserError(
      `The matrices have different shapes (${own.slice(0, 3).map(sizeName).join(', ')}). Keep each shape in a project of its own.`,
    );
  if (asked && sizeName(asked) !== sizeName(own[0]))
    throw new UserError(
      `These matrices are ${sizeName(own[0])}, and only images can be resized. Leave the size out.`,
    );
  return own[0];
}

export function matrixRecipe(
  shapes: CopyShape[],
  name: MatrixRecipe['name'],
  { size: asked, resample, noise, offset, seed }: FitSettings,
): MatrixRecipe {
  const size = chooseSize(shapes, name, asked);
  return name === 'paper' ? { name, size, resample, noise, offset, seed } : { name, size, resample };
}

/** A copy that is a JPEG was made smaller on import. */
export const needsResizing = (shapes: CopyShape[], size: Size): boolean =>
  shapes.some(({ encoding, rows, cols }) => encoding === 'jpeg' || rows !== size.rows || cols !== size.cols);

export const jitterOf = (recipe: MatrixRecipe): MatrixData['jitter'] =>
  recipe.name === 'paper' ? recipe : undefined;

export const fitsRecipe = (copy: WorkingCopy, { name, size }: MatrixRecipe): boolean =>
  !isMatrix(copy) || (name === 'plain' && copy.rows === size.rows && copy.cols === size.cols);

/** Grey bytes when all are images, and otherwise exact values. */
export async function matrixValues<Key>(
  job: JobContext,
  keys: readonly Key[],
  copyOf: (key: Key) => WorkingCopy,
  { size, resample }: MatrixRecipe,
  allImages: boolean,
  onProgress?: (done: number) => void,
): Promise<MatrixData['values']> {
  const rendering = { ...size, channels: 1, resample };
  if (allImages) return renderItems(job, keys, copyOf, rendering, onProgress);
  const each = size.rows * size.cols;
  const values = new Float64Array(keys.length * each);
  const images: number[] = [];
  keys.forEach((key, i) => {
    const copy = copyOf(key);
    if (isMatrix(copy)) values.set(exactValues(copy), i * each);
    else images.push(i);
  });
  const grey = await renderItems(job, images, (i) => copyOf(keys[i]), rendering);
  for (const [j, i] of images.entries()) values.set(grey.subarray(j * each, (j + 1) * each), i * each);
  return values;
}

export const itemsKey = (project: Project, ids: Int32Array): string =>
  `${versionOf(project, 'pictures')} ${digestOf(bytesOf(ids))}`;

async function projectMatrices(
  project: Project,
  job: JobContext,
  ids: Int32Array,
  shapes: CopyShape[],
  recipe: MatrixRecipe,
): Promise<MatrixData> {
  const { size, resample } = recipe;
  if (ids.length * size.rows * size.cols > LIMITS.fitValues) {
    throw new UserError(
      `${number(ids.length)} matrices of ${sizeName(size)} are over the limit of ${LIMITS.fitValues / 1e6} million values. Choose a smaller size.`,
    );
  }
  const allImages = !shapes.some(isMatrix);
  const compute = (): Promise<MatrixData['values']> =>
    matrixValues(
      job,
      [...ids],
      (id) => readCopy(project, id),
      recipe,
      allImages,
      (done) => job.report({ stage: 'Preparing the data', done, total: ids.length }),
    );
  const needsWork =
    allImages &&
    shapes.some(({ encoding, rows, cols }) => encoding !== 'raw' || rows !== size.rows || cols !== size.cols);
  const values = await (needsWork
    ? cached(
        project,
        'grey',
        `${itemsKey(project, ids)} ${sizeName(size)} ${resample}`,
        compute as () => Promise<Uint8Array>,
      )
    : compute());
  return { ...size, values, jitter: jitterOf(recipe) };
}

export const matrixDataset = (
  project: Project,
  job: JobContext,
  ids: Int32Array,
  shapes: CopyShape[],
  recipe: MatrixRecipe,
): Dataset => ({
  key: `${itemsKey(project, ids)} ${JSON.stringify(recipe)}`,
  bytes: 8 * ids.length * recipe.size.rows * recipe.size.cols,
  load: () => projectMatrices(project, job, ids, shapes, recipe),
});
