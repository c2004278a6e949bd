import { fitSettingsSchema, PAPER_SIZE } from '../../../api/settings';
import { UserError } from '../../../model/user-error';
import { matrixRecipe, matrixValues } from '../../features/matrices';
import { bytesOf } from '../../formats/bytes';
import { npyHeader } from '../../formats/npy';
import { allIds, copyShapes, readCopy } from '../../store/items/items';
import { writeWhole } from '../destination';
import type { ExportFormat, ExportRequest } from './format';

/** At most 16 MB of them. */
const VALUES_AT_ONCE = 2e6;

async function* matricesFile({ project, job, run, size: asked }: ExportRequest): AsyncGenerator<Uint8Array> {
  const shapes = copyShapes(project);
  if (shapes.length === 0) throw new UserError('There are no matrices to export. Import some images first.');
  const allImages = shapes.every(({ encoding }) => encoding !== 'float64');
  const size = asked ?? (allImages ? (run?.settings.size ?? PAPER_SIZE) : undefined);
  const recipe = matrixRecipe(
    shapes,
    'plain',
    fitSettingsSchema.parse({ size, resample: run?.settings.resample }),
  );
  const { rows, cols } = recipe.size;
  const ids = allIds(project);
  yield npyHeader(allImages ? '|u1' : '<f8', [ids.length, rows, cols]);
  const atOnce = Math.ceil(VALUES_AT_ONCE / (rows * cols));
  for (let done = 0; done < ids.length; done += atOnce) {
    job.report({ stage: 'Exporting', done, total: ids.length });
    yield bytesOf(
      await matrixValues(
        job,
        [...ids.subarray(done, done + atOnce)],
        (id) => readCopy(project, id),
        recipe,
        allImages,
      ),
    );
  }
}

export const matrices: ExportFormat = {
  name: 'matrices',
  title: 'Matrices',
  ending: '.npy',
  needs: null,
  shows: 'nothing',
  write: (request) => writeWhole(request.out, matricesFile(request), request.job.signal, true),
};
