import { piecesOf } from '../../../model/numeric/arrays';
import { rowOf } from '../../../model/numeric/dense';
import { UserError } from '../../../model/user-error';
import { hasFeatures, runFeatureOptions } from '../../features/points';
import { IMAGES_AT_ONCE, projectFeatures } from '../../features/project-features';
import { bytesOf } from '../../formats/bytes';
import { npyHeader } from '../../formats/npy';
import { placesIn, readContents } from '../../store/items/contents';
import { allIds } from '../../store/items/items';
import { withFitter } from '../../workers/fit-pool';
import { type Piece, writeWhole } from '../destination';
import type { ExportFormat, ExportRequest, Written } from './format';

/** Images × features, as the run's kernel ridge saw them. With no run, as a first fit without labels would. */
async function write({ project, job, run, out }: ExportRequest): Promise<Written> {
  if (!hasFeatures(project))
    throw new UserError('Only a project of images has embeddings. Export other matrices as "matrices".');
  // Features are kept in the order of their content, so they are read in that order, and each row is written to its place.
  const { ids } = readContents(project);
  const placeOf = placesIn(allIds(project));
  const features = await projectFeatures(project, job, ids, runFeatureOptions(run, 'joined'));
  async function* pieces(): AsyncGenerator<Piece> {
    let done = 0;
    for (const piece of piecesOf(ids, IMAGES_AT_ONCE)) {
      job.report({ stage: 'Exporting', done, total: ids.length });
      const request = { described: features.read(piece), shares: run?.featureShares ?? [] };
      const points = await withFitter(job, null, 1, (fitter) => fitter.call('joinImages', request));
      const header = npyHeader('<f4', [ids.length, points.cols]);
      if (done === 0) yield header;
      yield Array.from(piece, (id, i) => ({
        at: header.length + 4 * points.cols * placeOf(id),
        bytes: bytesOf(rowOf(points, i)),
      }));
      done += piece.length;
    }
  }
  await writeWhole(out, pieces(), job.signal, true);
  return { warnings: features.warnings };
}

export const embeddings: ExportFormat = {
  name: 'embeddings',
  title: 'Embeddings',
  ending: '.npy',
  needs: null,
  shows: 'nothing',
  write,
};
