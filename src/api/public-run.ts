import type { RunEstimate } from './estimates';
import type { Run } from './runs';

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
] satisfies (keyof (Run & RunEstimate))[];

/** A run as `fit --json` and the JSON export give it. */
export function publicRun(run: Run & RunEstimate): object {
  const { inspection, faultsCaught = null } = run;
  return {
    ...Object.fromEntries(PUBLIC_FIELDS.map((field) => [field, run[field]])),
    ...(inspection && { threshold: inspection.threshold, falseAlarms: inspection.falseAlarms, faultsCaught }),
    ...(inspection?.by === 'patches' && { family: null }),
  };
}
