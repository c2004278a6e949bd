// Places texts among the images.
import { TEXT_NETWORK } from '../../../api/pretrained';
import { argMax, sum } from '../../../model/numeric/arrays';
import { type Dense, joinRows, rowOf, unitRows } from '../../../model/numeric/dense';
import { columnMeans } from '../../../model/numeric/pca';
import { bufferOf, bytesOf, digestOf } from '../../formats/bytes';
import { readCache, saveCache } from '../../store/project/caches';
import type { Project } from '../../store/project/project';
import { mapInOrder } from '../../workers/in-order';
import type { JobContext } from '../../workers/job';
import { installedNetwork, withNetwork } from './networks';

/** A row of unit length: the mean of these wordings, which is steadier than any one. */
async function readWordings(job: JobContext, wordings: string[]): Promise<Dense> {
  const rows = await withNetwork(job, installedNetwork(TEXT_NETWORK), null, (child) =>
    child.call('read', wordings),
  );
  return unitRows({ rows: 1, cols: rows.cols, values: Float32Array.from(columnMeans(unitRows(rows))) });
}

/** A row for each text, given in one or more wordings. The project keeps them, since every refit asks again. */
async function readTexts(project: Project, job: JobContext, texts: string[][]): Promise<Dense> {
  const version = TEXT_NETWORK.files.map(({ sha256 }) => sha256).join();
  async function read(wordings: string[]): Promise<Dense> {
    const name = `text ${digestOf(JSON.stringify(wordings))}`;
    const kept = readCache(project, name, version);
    if (kept) return { rows: 1, cols: kept.length / 4, values: new Float32Array(bufferOf(kept)) };
    job.report({ stage: 'Reading the words', done: 0, total: 0 });
    const row = await readWordings(job, wordings);
    saveCache(project, name, version, bytesOf(row.values));
    return row;
  }
  const rows: Dense[] = [];
  for await (const row of mapInOrder(texts, job.cores, read)) rows.push(row);
  return joinRows(rows);
}

/** A name is read as "an aerial photo of a forest", which tells the network much more than "forest" does. */
const KINDS_OF_PICTURE = [
  'a photo',
  'a close-up photo',
  'a blurry low resolution photo',
  'a product photo',
  'an aerial photo',
  'a trail camera photo',
  'an underwater photo',
  'a microscope image',
  'a medical scan',
  'a drawing',
  'a screenshot',
];

/** Enough to tell what kind of pictures a collection has. */
export const IMAGES_TO_WORD_BY = 96;

/** A row of unit length for each name, worded for the kind of picture that `embeddings` are most like. */
export async function readNames(
  project: Project,
  job: JobContext,
  names: string[],
  embeddings: Dense,
): Promise<Dense> {
  const kinds = await readTexts(
    project,
    job,
    KINDS_OF_PICTURE.map((kind) => [`${kind}.`]),
  );
  const usual = columnMeans(unitRows(embeddings));
  const kind =
    KINDS_OF_PICTURE[
      argMax(KINDS_OF_PICTURE.map((_, k) => sum(rowOf(kinds, k).map((value, j) => value * usual[j]))))
    ];
  const spaced = names.map((name) => name.replace(/[-_./:]+/g, ' '));
  return readTexts(
    project,
    job,
    spaced.map((name) => [`${kind} of ${name}.`, `${kind} of a ${name}.`]),
  );
}
