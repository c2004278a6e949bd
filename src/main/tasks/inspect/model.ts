// An inspection's part of a model file: its threshold, and either the good parts' patches or one distribution.

import { z } from 'zod';
import { kindOf } from '../../../api/pretrained';
import type { Inspection } from '../../../api/tasks/inspect/inspection';
import type { Predictions } from '../../../model/classify/predictions';
import type { ItemScores } from '../../../model/classify/scoring';
import { INSPECTED_BLOCKS, TOKEN_WIDTH } from '../../../model/features/tokens';
import { type GoodPatches, heatMapOf, strangestOf } from '../../../model/inspection/patches';
import { type AlarmRule, inspectionPredictions } from '../../../model/inspection/threshold';
import { imagesOnly, mixturePredictor, type Predictor } from '../../features/apply-model';
import { distancesOf, lookAt, PARTS_AT_ONCE, type PatchModel } from '../../features/network/good-parts';
import { requireNetwork } from '../../features/network/networks';
import { bytesOf, digestOf } from '../../formats/bytes';
import { floats, MISMATCH } from '../../formats/model-file/array-schemas';
import { isListed } from '../../formats/model-file/automatic-schema';
import { type LoadedModel, loadMixture, loadPart } from '../../formats/model-file/model-file';
import { networkSchema } from '../../formats/model-file/pretrained-schema';
import type { JobContext } from '../../workers/job';
import type { TaskModel } from '../task';

const ruleSchema = z.object({
  inspection: z.object({
    threshold: z.number(),
    falseAlarms: z.number().gt(0).max(1),
    goodScores: z.array(z.number()).min(1),
  }),
});

const goodPatchesSchema: z.ZodType<GoodPatches[]> = z
  .array(
    z
      .object({
        directions: z
          .object({ int8: z.string() })
          .transform(({ int8 }) => new Int8Array(Buffer.from(int8, 'base64'))),
        owners: floats,
      })
      .refine(
        ({ directions, owners }) => owners.length > 0 && directions.length === owners.length * TOKEN_WIDTH,
        MISMATCH,
      ),
  )
  .length(INSPECTED_BLOCKS.length);

const patchesSchema = z.object({
  recipe: z.object({ name: z.literal('patches'), network: networkSchema }),
  encoder: z.object({ goodPatches: goodPatchesSchema }),
});

const ruleOf = (model: LoadedModel): AlarmRule =>
  loadPart(model, ruleSchema, () => model.classes.length === 2).inspection;

export const comparesPatches = ({ written }: LoadedModel): boolean =>
  (written as { recipe?: { name?: unknown } }).recipe?.name === 'patches';

export function patchModelOf(model: LoadedModel): PatchModel {
  const { recipe, encoder } = loadPart(
    model,
    patchesSchema,
    ({ recipe: { network } }) => isListed(network) && kindOf(network).hasPatches === true,
  );
  const good = encoder.goodPatches;
  const marks = [ruleOf(model).goodScores, good.map(({ owners }) => digestOf(bytesOf(owners)))];
  return { network: recipe.network, good, key: digestOf(JSON.stringify(marks)) };
}

async function patchPredictor(job: JobContext, patches: PatchModel, rule: AlarmRule): Promise<Predictor> {
  const { network } = patches;
  await requireNetwork(job, network);
  return {
    networks: [],
    view: { rows: network.rows, cols: network.cols },
    batchSize: PARTS_AT_ONCE,
    refusal: imagesOnly,
    async score(inputs) {
      const views = inputs.map(({ view }) => view as Uint8Array);
      const parts = (await lookAt(job, network, views)).map((directions) => ({ directions, owner: -1 }));
      const maps = await distancesOf(job, patches, parts);
      return inspectionPredictions(
        Float32Array.from(maps, (map) => strangestOf(heatMapOf(map))),
        rule,
      );
    },
  };
}

export function openInspectionModel(model: LoadedModel): TaskModel {
  const rule = ruleOf(model);
  const partOf = (by: Inspection['by']): Pick<TaskModel, 'own' | 'restGroup'> => ({
    own: { inspection: { ...rule, by } },
    restGroup: 1,
  });
  if (comparesPatches(model)) {
    const patches = patchModelOf(model);
    return {
      ...partOf('patches'),
      portable: { patches, alarms: rule },
      predictor: (job) => patchPredictor(job, patches, rule),
    };
  }
  const mixture = loadMixture(model, model.classes.slice(0, 1));
  const decide = ({ typicality }: ItemScores): Predictions =>
    inspectionPredictions(
      typicality.map((logDensity) => -logDensity),
      rule,
    );
  return {
    ...partOf('density'),
    mixture,
    portable: { mixture },
    predictor: (job) => mixturePredictor(job, mixture, decide),
  };
}
