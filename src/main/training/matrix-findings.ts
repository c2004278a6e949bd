// What a fit of the items' own matrices can tell of their gaps, and of how sure its parameters are.
import type { RunGroup, RunSummary } from '../../api/runs';
import type { FitSettings } from '../../api/settings';
import type { Sides } from '../../api/sides';
import { emptyCellError } from '../../model/mixture/attempts';
import { numberedCell } from '../../model/mixture/gaps/gap-items';
import { unseenNotes } from '../../model/mixture/gaps/unseen-cells';
import { type ParameterErrors, resampleNotes } from '../../model/mixture/inference/bootstrap';
import type { GuardedCandidate } from '../../model/mixture/search/many-starts';
import type { Candidate } from '../../model/mixture/selection';
import { isMatrix, matrixDataset, needsResizing } from '../features/matrices';
import type { MatrixRecipe } from '../formats/model-file/model-file';
import type { Project } from '../store/project/project';
import { type Dataset, withFitter } from '../workers/fit-pool';
import type { JobContext } from '../workers/job';
import { bootstrapFit } from './standard-errors';
import type { Snapshot, TrainingSet } from './training-set';

interface MatrixFit {
  recipe: MatrixRecipe;
  settings: FitSettings;
  trainingSet: TrainingSet;
  chosen: Candidate;
  groups: RunGroup[];
}

interface Findings {
  facts: Pick<RunSummary, 'isResized' | 'missingCells' | 'resamples'>;
  notes: string[];
  errors: ParameterErrors | null;
}

export const NOT_OF_MATRICES: Findings = { facts: {}, notes: [], errors: null };

const placeOf = (sides: Sides | undefined, row: number, col: number): string =>
  sides ? `row “${sides.rows[row]}”, column “${sides.columns[col]}”` : numberedCell(row, col);

/** The fit would refuse a cell that no item has too, but only by its numbers. */
export async function refuseEmptyCell(job: JobContext, matrices: Dataset, sides?: Sides): Promise<void> {
  const empty = sides && (await withFitter(job, matrices, 1, (fitter) => fitter.call('emptyCell', null)));
  if (empty) throw emptyCellError(placeOf(sides, empty.row, empty.col));
}

export async function examineMatrixFit(
  { project, job, snapshot }: { project: Project; job: JobContext; snapshot: Snapshot },
  { recipe, settings, trainingSet, chosen, groups }: MatrixFit,
): Promise<Findings> {
  const { shapes, answers, rules } = snapshot;
  const { mixture } = chosen;
  const matrices = matrixDataset(project, job, trainingSet.ids, shapes, recipe);
  const request = { mixture, labels: trainingSet.labels };
  const { missingCells, unseen } = shapes.some(isMatrix)
    ? await withFitter(job, matrices, job.cores, (fitter) => fitter.call('describeGaps', request))
    : { missingCells: 0, unseen: [] };
  const facts = { isResized: needsResizing(shapes, recipe.size), missingCells };
  const notes = unseenNotes(
    unseen,
    mixture.components.map(({ classIndex }) => groups[classIndex].name),
    (e) => placeOf(rules.sides, Math.floor(e / mixture.cols), e % mixture.cols),
  );
  const { bootstrap } = settings;
  if (!bootstrap) return { facts, notes, errors: null };
  const errors = await bootstrapFit(
    job,
    matrices,
    chosen as GuardedCandidate,
    { ...settings, bootstrap },
    trainingSet,
    answers,
  );
  return {
    facts: { ...facts, resamples: errors?.resamples },
    notes: [...notes, ...resampleNotes(errors)],
    errors,
  };
}
