// A run of an earlier release is read as a record of today's version. It keeps every number that was true of it.

import { preparationOf } from '../../../api/run-wording';
import type { CandidateSummary, RunSummary } from '../../../api/runs';
import { askedSettingsSchema } from '../../../api/tasks';
import { FREE_SCALES } from '../../../model/mixture/scales/names';
import type { RunArrays } from './run-arrays';

export const RUN_VERSION = 3;

/** Before version 3, every run had the figures of a mixture and a score, whether or not they meant anything. */
interface EarlierSummary extends Omit<RunSummary, 'task' | 'origin'>, Omit<CandidateSummary, 'converged'> {
  settings: RunSummary['settings'] & { cluster: boolean };
  converged: boolean | null;
  candidates: CandidateSummary[];
  trace: number[];
  inspection?: { by: string };
  advice?: unknown;
  acceptance?: unknown;
}

export function upgradedSummary(stored: unknown, version: number): RunSummary {
  if (version >= RUN_VERSION) return stored as RunSummary;
  const {
    family,
    groups,
    rowScale = FREE_SCALES.rowScale,
    columnScale = FREE_SCALES.columnScale,
    parameters,
    structures,
    logLikelihood,
    bic,
    icl,
    iterations,
    converged,
    sound,
    notes,
    evaluation,
    candidates,
    trace,
    advice,
    acceptance,
    ...rest
  } = stored as EarlierSummary;
  const { inspection, savedModel, predicts } = rest;
  // The first release never used a pretrained network, whatever the default is today.
  const settings =
    version === 1
      ? { ...askedSettingsSchema.parse({ pretrained: 'none' }), ...rest.settings }
      : rest.settings;
  const chosen = {
    family,
    groups,
    rowScale,
    columnScale,
    parameters,
    structures,
    logLikelihood,
    bic,
    icl,
    iterations,
    converged: converged === true,
    sound,
    notes,
    evaluation,
  };
  // Earlier releases claimed, without knowing, that a saved model had converged and that the paper's recipe was followed.
  const mixture = { family, logLikelihood, trace, ...(!savedModel && { converged: chosen.converged }) };
  const explanation = rest.explanation.replace('prepared as in the paper', preparationOf(settings));
  return {
    ...rest,
    task: inspection ? 'inspect' : settings.cluster ? 'cluster' : 'classify',
    origin: savedModel ? 'model' : 'fitted',
    settings,
    explanation,
    predicts: inspection ? [predicts[0], { ...predicts[1], isRest: true }] : predicts,
    ...(inspection?.by !== 'patches' && { mixture }),
    ...(candidates.length > 0 && { search: { chosen, candidates } }),
  };
}

/** Before version 3, a run stored each item's row and column in its confusion matrix, or −1. */
export type EarlierArrays = RunArrays & { scoredActual: Int32Array; scoredPredicted: Int32Array };

function withSecondVersion(arrays: EarlierArrays, withholds: boolean): EarlierArrays {
  const { ids, trainingLabels, scoredActual, heldOutRival, heldOutDoubt } = arrays;
  return {
    ...arrays,
    heldOutPredicted: heldOutRival.map((rival, i) =>
      rival < 0 || heldOutDoubt[i] > 0 ? rival : trainingLabels[i],
    ),
    labelled: Uint8Array.from(trainingLabels, (label, i) =>
      Number(label >= 0 || (withholds && scoredActual[i] >= 0)),
    ),
    weight: new Float32Array(ids.length).fill(1),
    distance: new Float32Array(ids.length),
    unfamiliar: new Uint8Array(ids.length),
  };
}

export function upgradedArrays(stored: RunArrays, { settings }: RunSummary, version: number): RunArrays {
  if (version >= RUN_VERSION) return stored;
  const withholds = settings.withhold > 0;
  const earlier = stored as EarlierArrays;
  const arrays = version === 1 ? withSecondVersion(earlier, withholds) : earlier;
  const { scoredActual, trainingLabels, labelled } = arrays;
  const wasWithheld = (at: number): boolean =>
    scoredActual[at] >= 0 && trainingLabels[at] < 0 && (withholds || !labelled[at]);
  return { ...arrays, withheld: labelled.map((_, at) => Number(wasWithheld(at))) };
}

/** The flags that a run's entry had before it named its task. Programs may still read them. */
export const earlierFlags = (task: string): object => ({
  cluster: task === 'cluster',
  ...(task === 'inspect' && { inspects: true }),
});
