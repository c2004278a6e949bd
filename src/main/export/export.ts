import { existsSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import type { ValidInput } from '../../api/requests';
import type { Run } from '../../api/runs';
import { fitSettingsSchema, PAPER_SIZE, type Size } from '../../api/settings';
import { chunked } from '../../model/numeric/arrays';
import { UserError } from '../../model/user-error';
import { matrixRecipe, matrixValues } from '../features/matrices';
import { listRoots, pathBelow } from '../import/roots';
import { bytesOf } from '../store/bytes';
import { allIds, copyShapes, countItems, readCopy } from '../store/items';
import { npyHeader } from '../store/npy';
import type { Project } from '../store/project';
import { latestRun, readModel, readRun } from '../store/runs';
import type { JobContext } from '../workers/job';
import { writeWhole, writeWholeFolder } from './destination';
import { fillFolders } from './formats/folders';
import { reportHtml } from './formats/report';
import { confusionCsv, csvText, jsonText } from './tables';

const VALUES_AT_ONCE = 2e6;

async function* matricesFile(
  project: Project,
  job: JobContext,
  run: Run | null,
  asked: Size | undefined,
): AsyncGenerator<Uint8Array> {
  const shapes = copyShapes(project);
  if (shapes.length === 0) throw new UserError('There are no matrices to export. Import some images first.');
  const allImages = shapes.every(({ encoding }) => encoding !== 'float64');
  const size = asked ?? (allImages ? (run?.settings.size ?? PAPER_SIZE) : undefined);
  const recipe = matrixRecipe(shapes, 'plain', fitSettingsSchema.parse({ size, resample: run?.settings.resample }));
  const { rows, cols } = recipe.size;
  const ids = [...allIds(project)];
  yield npyHeader(allImages ? '|u1' : '<f8', [ids.length, rows, cols]);
  let done = 0;
  for (const batch of chunked(ids, Math.ceil(VALUES_AT_ONCE / (rows * cols)))) {
    yield bytesOf(await matrixValues(job, batch, (id) => readCopy(project, id), recipe, allImages));
    done += batch.length;
    job.report({ stage: 'Exporting', done, total: ids.length });
  }
}

function refuseSource(project: Project, out: string): void {
  if (!existsSync(out)) return;
  const real = realpathSync(out);
  const isSource = listRoots(project).some(({ id, location }) =>
    project.one('SELECT 1 FROM sources WHERE root = ? AND below = ? LIMIT 1', id, pathBelow(location, real)),
  );
  if (isSource)
    throw new UserError(`${out} is one of this project's sources, and Skewmix will not write over it. Choose another name.`);
}

export async function exportProject(
  project: Project,
  job: JobContext,
  request: ValidInput<'export.write'>,
): Promise<{ out: string; items: number }> {
  const { format, size } = request;
  const out = resolve(request.out);
  const runId = request.run ?? latestRun(project);
  const run = runId === null ? null : readRun(project, runId);
  const { items } = countItems(project);
  const requireRun = (): Run => {
    if (!run) throw new UserError(`There is no run to export as "${format}". Fit the project first.`);
    return run;
  };
  const requireScores = (): NonNullable<Run['evaluation']> => {
    const { evaluation } = requireRun();
    if (!evaluation) throw new UserError('This run has no confusion matrix, because it had nothing to be scored against.');
    return evaluation;
  };
  refuseSource(project, out);
  job.report({ stage: 'Exporting', done: 0, total: 0 });
  if (format === 'folders') await writeWholeFolder(out, (folder) => fillFolders(project, job, run, items, folder));
  else {
    const contents = {
      csv: () => csvText(project, run),
      json: () => jsonText(project, run),
      matrices: () => matricesFile(project, job, run, size),
      model: () => [`${JSON.stringify(readModel(project, requireRun().run))}\n`],
      report: () => [reportHtml(project, requireRun())],
      confusion: () => [confusionCsv(requireScores())],
    };
    await writeWhole(out, contents[format](), job.signal, format === 'matrices');
  }
  return { out, items };
}
