import { UserError } from '../../../model/user-error';
import { chooseRecipe } from '../../features/matrices';
import { runFeatureOptions } from '../../features/points';
import { piecesOf, projectFeatures } from '../../features/project-features';
import { bytesOf } from '../../store/bytes';
import { allIds, copyShapes } from '../../store/items';
import { npyHeader } from '../../store/npy';
import { withFitter } from '../../workers/fit-pool';
import { writeWhole } from '../destination';
import type { ExportFormat, ExportRequest, Written } from './format';

/** Images × features, as the run's kernel ridge saw them. With no run, as a first fit without labels would. */
async function write({ project, job, run, out }: ExportRequest): Promise<Written> {
  const shapes = copyShapes(project);
  if (shapes.length === 0 || chooseRecipe(shapes, undefined) !== 'auto')
    throw new UserError('Only a project of images has embeddings. Export other matrices as "matrices".');
  const ids = allIds(project);
  const features = await projectFeatures(project, job, ids, runFeatureOptions(run, 'joined'));
  async function* pieces(): AsyncGenerator<Uint8Array> {
    let done = 0;
    for (const piece of piecesOf(ids)) {
      job.report({ stage: 'Exporting', done, total: ids.length });
      const request = { described: features.read(piece), shares: run?.featureShares ?? [] };
      const { cols, values } = await withFitter(job, null, 1, (fitter) => fitter.call('joinImages', request));
      if (done === 0) yield npyHeader('<f4', [ids.length, cols]);
      yield bytesOf(values);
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
