// A run as programs are given it. Every field that a release had stays, and is null where it is not true of the run.
import type { CandidateSummary, ModelSearch, ScoredRun } from './runs';
import { taskOf } from './tasks';

const NO_SEARCH = { bic: null, icl: null, sound: true, notes: [], candidates: [] };
const NO_MIXTURE = { family: null, logLikelihood: null, iterations: 0, converged: null, trace: [] };

/** For a reply. The figures of the chosen mixture stand beside the run's own. */
export function flatRun<Given extends ScoredRun>(run: Given): Given {
  const { mixture, search, predicts } = run;
  return {
    ...NO_SEARCH,
    ...NO_MIXTURE,
    ...(mixture && { ...mixture, iterations: mixture.trace.length }),
    ...(search && { ...search.chosen, candidates: search.candidates }),
    groups: predicts.length,
    ...run,
  };
}

/** These fields are a promise; the rest of a run is not. */
const PUBLIC_FIELDS = [
  'run',
  'name',
  'family',
  'groups',
  'rowScale',
  'columnScale',
  'parameters',
  'features',
  'logLikelihood',
  'bic',
  'icl',
  'iterations',
  'converged',
  'notes',
  'explanation',
  'advice',
  'warnings',
  'calibrated',
  'settings',
  'estimate',
  'evaluation',
  'candidates',
  'task',
  'origin',
  'tested',
  'unit',
] satisfies (keyof (ScoredRun & CandidateSummary & ModelSearch))[];

/** A run as `fit`, `score` and the JSON export give it. */
export function publicRun(run: ScoredRun): object {
  const flat = new Map(Object.entries(flatRun(run)));
  return {
    ...Object.fromEntries(PUBLIC_FIELDS.map((field) => [field, flat.get(field)])),
    ...taskOf(run).publicFields?.(run),
  };
}
