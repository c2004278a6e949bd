// Gives a run's predictions to the items that it has not seen, with no refit.

import { Cancelled, isStoreFailure, messageOf } from '../../api/errors';
import type { NewPredictions } from '../../api/exports';
import { taskOf } from '../../api/tasks';
import { counted } from '../../api/wording';
import { sum } from '../../model/numeric/arrays';
import { UserError } from '../../model/user-error';
import { predictProjectItems } from '../features/apply-model';
import { loadModel } from '../formats/model-file/model-file';
import { readsAlike } from '../reading/levels';
import type { Project } from '../store/project/project';
import { watchPixels } from '../store/project/snapshot';
import { saveLaterPredictions, unpredictedIds } from '../store/runs/later-predictions';
import { readModel, readRun, readUncorrected } from '../store/runs/runs';
import { readingRules } from '../store/sources/sources';
import { openModel } from '../tasks';
import type { JobContext } from '../workers/job';
import { predictingByNames } from './by-names';

/** The window reads all of a run again when it is told of a change, so it is told only this often. */
const TELL_EVERY_MILLISECONDS = 3000;

export const PREDICTING_STAGE = 'Predicting for the rest';

async function predictMissing(
  project: Project,
  job: JobContext,
  run: number,
  onSaved: () => void,
): Promise<NewPredictions> {
  const missing = unpredictedIds(project, run, readUncorrected(project, run).ids);
  const stored = readRun(project, run);
  let predicted = 0;
  let unfamiliar = 0;
  const result = (reason: string): NewPredictions => {
    const message = `Run ${run} has no prediction for ${counted(missing.length - predicted, 'newer item')}. ${reason}`;
    const left = predicted < missing.length ? [{ code: 'not-predicted', message }] : [];
    return {
      predicted,
      warnings: [
        ...left,
        ...taskOf(stored).newImageWarnings(stored, { marked: unfamiliar, images: predicted }),
      ],
    };
  };
  if (missing.length === 0) return { predicted, warnings: [] };
  if (stored.origin === 'table') {
    const message = `Run ${run} was read from a table, which has no prediction for ${counted(missing.length, 'item')}. To give them one, read a table that has them too.`;
    return { predicted, warnings: [{ code: 'not-predicted', message }] };
  }
  const report = (): void => job.report({ stage: PREDICTING_STAGE, done: predicted, total: missing.length });
  let toldAt = performance.now();
  try {
    // A read-only project should say so before the wait, not after it.
    project.write(() => {});
    report();
    const model = openModel(loadModel(readModel(project, run), `Run ${run}`));
    if (!readsAlike(model.levels, readingRules(project)))
      return result('The brightness range or the bands have changed since it was made. Classify again.');
    const requireSamePixels = watchPixels(project);
    const predictor = predictingByNames(
      await model.predictor(job),
      model.levels.sides,
      readingRules(project).sides,
    );
    for await (const { ids, predictions } of predictProjectItems(project, job, predictor, missing)) {
      requireSamePixels();
      saveLaterPredictions(project, run, { ids: Int32Array.from(ids), ...predictions });
      unfamiliar += sum(predictions.unfamiliar);
      predicted += ids.length;
      report();
      if (performance.now() - toldAt < TELL_EVERY_MILLISECONDS) continue;
      toldAt = performance.now();
      onSaved();
    }
    return result('They are not the kind of matrix or image that it was fitted to.');
  } catch (error) {
    if (error instanceof Cancelled)
      return result('Predicting was cancelled, and goes on when you next import or export.');
    if (error instanceof UserError || isStoreFailure(error)) return result(messageOf(error));
    throw error;
  } finally {
    if (predicted > 0) onSaved();
  }
}

/**
 * Saves as it goes. What stops it, even a cancel, comes back as a warning, because the import or export that asked
 * is still good. Calls take turns, so that no image is scored twice.
 */
export function predictNewItems(
  { byItem: project }: Project,
  job: JobContext,
  run: number,
  onSaved: () => void,
): Promise<NewPredictions> {
  return project.inTurn('predicting', () => predictMissing(project, job, run, onSaved));
}
