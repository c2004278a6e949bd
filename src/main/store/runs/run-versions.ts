// A run of the first release is read as a whole record of today's version. It keeps every number that it had.
import type { RunSummary } from '../../../api/runs';
import { fitSettingsSchema } from '../../../api/settings';
import { FREE_SCALES } from '../../../model/mixture/scales/names';
import type { RunArrays } from './run-arrays';

export const RUN_VERSION = 2;

export const upgradedSummary = (summary: RunSummary): RunSummary => ({
  ...FREE_SCALES,
  ...summary,
  // It never used a pretrained network, whatever the default is today.
  settings: { ...fitSettingsSchema.parse({ pretrained: 'none' }), ...summary.settings },
});

export function upgradedArrays(arrays: RunArrays, { settings }: RunSummary): RunArrays {
  const { ids, trainingLabels, scoredActual, heldOutRival, heldOutDoubt } = arrays;
  return {
    ...arrays,
    heldOutPredicted: heldOutRival.map((rival, i) =>
      rival < 0 || heldOutDoubt[i] > 0 ? rival : trainingLabels[i],
    ),
    labelled: Uint8Array.from(trainingLabels, (label, i) =>
      Number(label >= 0 || (settings.withhold > 0 && scoredActual[i] >= 0)),
    ),
    weight: new Float32Array(ids.length).fill(1),
    distance: new Float32Array(ids.length),
    unfamiliar: new Uint8Array(ids.length),
  };
}
