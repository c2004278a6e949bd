// Tries an ONNX file on some of a project's items, from their whole pixels, and compares it with the run.

import { collectionOf } from '../../features/cache';
import type { NetworkProcess } from '../../features/network/networks';
import { nameFor } from '../../features/portable/portable-model';
import type { PortableItem } from '../../features/portable/tasks';
import { exactValues } from '../../formats/working-copy';
import { viewWithin } from '../../originals/source-views';
import { rearrangingCopies } from '../../reading/tables/matrices/names';
import { findQuestion } from '../../store/answers/questions';
import { readCopy } from '../../store/items/items';
import type { Project } from '../../store/project/project';
import { positionOf, type RunArrays } from '../../store/runs/run-arrays';
import { latestRun, readUncorrected } from '../../store/runs/runs';
import { readingRules } from '../../store/sources/sources';
import type { OpenModel } from '../../tasks';
import type { JobContext } from '../../workers/job';

/** Some seconds of a network's work. */
const MOST_COMPARED = 100;
/** A larger photograph is brought down to this first, which spares memory and changes little. */
const LONGEST_SIDE = 2048;

function arraysOf(project: Project, run: number, models: OpenModel[]): RunArrays[] {
  return models.map(({ question }, q) => {
    if (q === 0 || !question) return readUncorrected(project, run);
    const asking = project.asking(findQuestion(project, question.name)?.id as number);
    return readUncorrected(asking, latestRun(asking) as number);
  });
}

/** Those most like new ones come first. A run's banks of patches are drawn from its labelled good parts, and from the start of the collection. */
function* candidates(
  project: Project,
  isOfMatrices: boolean,
  { ids, trainingLabels }: RunArrays,
): Generator<number> {
  const order = isOfMatrices ? ids : collectionOf(project).slice().reverse();
  for (const isLabelled of [false, true])
    for (const id of order) if (trainingLabels[positionOf(ids, id)] >= 0 === isLabelled) yield id;
}

/** Null for one that the file cannot take, or whose source is gone. */
async function itemOf(
  project: Project,
  job: JobContext,
  id: number,
  { levels }: OpenModel,
  isOfMatrices: boolean,
): Promise<PortableItem | null> {
  if (!isOfMatrices) return viewWithin(job, project, id, LONGEST_SIDE);
  const { sides } = readingRules(project);
  const stored = readCopy(project, id);
  const copy = sides && levels.sides ? rearrangingCopies(sides, levels.sides)(stored) : stored;
  const data = Float32Array.from(exactValues(copy));
  return data.some(Number.isNaN) ? null : { rows: copy.rows, cols: copy.cols, data };
}

export interface Trial {
  project: Project;
  job: JobContext;
  run: number;
  models: OpenModel[];
  isOfMatrices: boolean;
}

/** `child` has the file open. An item agrees when it does so on every question. */
export async function compareWithRun(
  child: NetworkProcess,
  { project, job, run, models, isOfMatrices }: Trial,
): Promise<{ agreeing: number; compared: number }> {
  const runs = arraysOf(project, run, models);
  const outputs = models.map(({ question }) => nameFor('predicted', question?.name));
  const total = Math.min(MOST_COMPARED, runs[0].ids.length);
  let agreeing = 0;
  let compared = 0;
  let passedOver = 0;
  for (const id of candidates(project, isOfMatrices, runs[0])) {
    if (runs.some(({ ids }) => positionOf(ids, id) < 0)) continue;
    const expected = runs.map(({ ids, predicted }) => predicted[positionOf(ids, id)]);
    job.report({ stage: 'Trying the file', done: compared, total });
    const item = await itemOf(project, job, id, models[0], isOfMatrices);
    if (item) {
      const given = await child.call('runPortable', { item, outputs });
      agreeing += Number(given.every((group, q) => group === expected[q]));
      compared++;
    } else passedOver++;
    // A large project whose sources are all gone is not searched to its end.
    if (compared === MOST_COMPARED || passedOver === 10 * MOST_COMPARED) break;
  }
  return { agreeing, compared };
}
