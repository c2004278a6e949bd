import { readFile, stat } from 'node:fs/promises';
import { z } from 'zod';
import { failedTo } from '../../../api/errors';
import { readingRulesSchema } from '../../../api/imports';
import { LIMITS } from '../../../api/limits';
import { kindOf } from '../../../api/pretrained';
import { cuttingSchema } from '../../../api/regions';
import { RESAMPLINGS, sizeSchema } from '../../../api/settings';
import { validate } from '../../../api/validate';
import { FAMILY_NAMES } from '../../../model/mixture/families/family';
import { classesOf, toMixture } from '../../../model/mixture/plain-model';
import { UserError } from '../../../model/user-error';
import { automaticParts, automaticRecipeSchema, isListed, partsAgree } from './automatic-schema';
import { networkSchema } from './pretrained-schema';

export const MODEL_FORMAT = 'skewmix-model';
export const NEWEST_VERSION = 3;

const matrix = z.array(z.array(z.number()));
const vector = z.array(z.number());
const scaleParts = z
  .object({ loadings: matrix, uniquenesses: vector, lagCoefficients: matrix, innovationVariances: vector })
  .partial();
const grey = { size: sizeSchema, resample: z.enum(RESAMPLINGS) };

const recipeSchema = z.discriminatedUnion('name', [
  z.object({
    name: z.literal('paper'),
    ...grey,
    noise: z.number().min(0),
    offset: z.number(),
    seed: z.number().int(),
  }),
  z.object({ name: z.literal('plain'), ...grey }),
  automaticRecipeSchema,
  /** It compares patches with those of good parts, and has no mixture. */
  z.object({ name: z.literal('patches'), network: networkSchema }),
]);
export type Recipe = z.infer<typeof recipeSchema>;
export type MatrixRecipe = Extract<Recipe, { name: 'paper' | 'plain' }>;
export const isMatrixRecipe = (recipe: Recipe): recipe is MatrixRecipe => 'size' in recipe;

const modelSchema = z.object({
  format: z.literal(MODEL_FORMAT),
  /** The earliest that can hold it, so that an earlier release reads all that it can. */
  version: z.literal([1, 2, NEWEST_VERSION]),
  /** The release of Skewmix that fitted it. */
  release: z.string().optional(),
  recipe: recipeSchema,
  /** How the project read its files, such as the ranges by which deep images were brought to eight bits. */
  levels: readingRulesSchema,
  /** For a model of regions: how they were cut from their pictures. */
  regions: cuttingSchema.optional(),
  /** For a model of several questions: the one that this part answers, and the parts for the others, each a model itself. */
  question: z.object({ name: z.string(), isTag: z.boolean() }).optional(),
  others: z
    .array(z.looseObject({ encoderOf: z.number().int().min(0).optional() }))
    .max(LIMITS.questions)
    .optional(),
  classes: z.array(z.string()),
  family: z.enum(FAMILY_NAMES),
  /** A record of the structures. `Sigma` and `Psi` are always written in full, so the first release reads any of them. */
  rowScale: z.string().optional(),
  columnScale: z.string().optional(),
  logLikelihood: z.number(),
  trace: z.array(z.number()),
  deltaFloor: z.number().min(0),
  calibration: z
    .object({
      softness: z.number().positive(),
      mixture: z.number().min(0),
      labels: z.number().min(0),
      offsets: z.array(z.number()).optional(),
      trust: z.array(z.number()).optional(),
    })
    .nullable(),
  /** The limits past which an image is unlike those that the model was fitted to. */
  unfamiliarBeyond: z
    .object({ distance: z.number().optional(), typicality: z.number().optional() })
    .optional(),
  /** For a model of good parts, whose classes are theirs and `unusual`. */
  inspection: z
    .object({
      threshold: z.number(),
      falseAlarms: z.number().gt(0).max(1),
      goodScores: z.array(z.number()).min(1),
    })
    .optional(),
  components: z
    .array(
      z.object({
        class: z.string(),
        weight: z.number(),
        M: matrix,
        A: matrix,
        Sigma: matrix,
        Psi: matrix,
        tail: z.record(z.string(), z.number()),
        SigmaParts: scaleParts.optional(),
        PsiParts: scaleParts.optional(),
      }),
    )
    .max(16 * LIMITS.classes),
  ...automaticParts,
});

/** As it is written. */
export type ModelFile = z.input<typeof modelSchema>;
/** Checked, with its arrays unpacked. */
export type LoadedModel = z.output<typeof modelSchema>;

function isWhole(model: LoadedModel): boolean {
  const { recipe, classes, inspection, encoder } = model;
  if (inspection && classes.length !== 2) return false;
  if (model.calibration?.trust && model.calibration.trust.length !== classes.length) return false;
  if (recipe.name === 'patches')
    return Boolean(
      inspection && encoder?.goodPatches && isListed(recipe.network) && kindOf(recipe.network).hasPatches,
    );
  const { rows, cols } = toMixture(model);
  const sizesAgree =
    recipe.name === 'auto'
      ? rows === 1 && partsAgree(recipe, model, cols, classes.length)
      : rows === recipe.size.rows && cols === recipe.size.cols;
  return (
    sizesAgree &&
    JSON.stringify(classesOf(model)) === JSON.stringify(inspection ? classes.slice(0, 1) : classes)
  );
}

export function loadModel(json: unknown, name: string): LoadedModel {
  const { format, version } = (json ?? {}) as Partial<Record<string, unknown>>;
  if (format !== MODEL_FORMAT)
    throw new UserError(`${name} is not a Skewmix model. Make one by exporting a run as "model".`);
  if (Number(version) > NEWEST_VERSION)
    throw new UserError(`${name} was made by a newer version of Skewmix. Update Skewmix to use it.`);
  const model = validate(modelSchema, json, `${name} is damaged`);
  if (!isWhole(model)) throw new UserError(`${name} is damaged: its parts do not agree with each other.`);
  return model;
}

/** A model for each question, as they are written. One may have the encoder of an earlier one, by its place. */
export function partsOf({ others = [], ...first }: ModelFile): ModelFile[] {
  const parts = [first];
  for (const { encoderOf, ...part } of others)
    parts.push({
      ...part,
      encoder: encoderOf === undefined ? part.encoder : parts[encoderOf]?.encoder,
    } as ModelFile);
  return parts;
}

export const loadModels = (json: unknown, name: string): LoadedModel[] => [
  loadModel(json, name),
  ...partsOf(json as ModelFile)
    .slice(1)
    .map((part) => loadModel(part, name)),
];

/** A model for each of its questions. */
export async function readModelFile(file: string): Promise<LoadedModel[]> {
  try {
    if ((await stat(file)).size > LIMITS.modelBytes)
      throw new Error(`it is larger than the limit of ${LIMITS.modelBytes / 1e6} MB`);
    return loadModels(JSON.parse(await readFile(file, 'utf8')), file);
  } catch (error) {
    throw error instanceof SyntaxError
      ? new UserError(`${file} is not a Skewmix model: it is not valid JSON.`)
      : failedTo(`read ${file}`, error);
  }
}
