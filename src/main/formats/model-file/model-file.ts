import { readFile, stat } from 'node:fs/promises';
import { z } from 'zod';
import { savedCasesSchema } from '../../../api/cases';
import { failedTo } from '../../../api/errors';
import { readingRulesSchema } from '../../../api/imports';
import { LIMITS } from '../../../api/limits';
import { cuttingSchema } from '../../../api/regions';
import { RESAMPLINGS, sizeSchema } from '../../../api/settings';
import { validate } from '../../../api/validate';
import { FAMILY_NAMES } from '../../../model/mixture/families/family';
import { classesOf, toMixture } from '../../../model/mixture/plain-model';
import { UserError } from '../../../model/user-error';
import { automaticParts, automaticRecipeSchema, partsAgree } from './automatic-schema';

export const MODEL_FORMAT = 'skewmix-model';
const NEWEST_VERSION = 4;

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
]);
type Recipe = z.infer<typeof recipeSchema>;
export type MatrixRecipe = Extract<Recipe, { name: 'paper' | 'plain' }>;
export const isMatrixRecipe = (recipe: Recipe): recipe is MatrixRecipe => 'size' in recipe;

/** What every model has. Its task checks the rest. */
const modelSchema = z.object({
  format: z.literal(MODEL_FORMAT),
  /** The earliest that can hold it, so that an earlier release reads all that it can. */
  version: z.literal([1, 2, 3, NEWEST_VERSION]),
  /** The release of Skewmix that fitted it. */
  release: z.string().optional(),
  /** Earlier releases left it out. */
  task: z.string().optional(),
  /** How the project read its files, such as the ranges by which deep images were brought to eight bits. */
  levels: readingRulesSchema,
  /** For a model of regions: how they were cut from their pictures. */
  regions: cuttingSchema.optional(),
  /** How its project's items made cases. */
  cases: savedCasesSchema.optional(),
  /** For a model of several questions: the one that this part answers, and the parts for the others, each a model itself. */
  question: z.object({ name: z.string(), isTag: z.boolean() }).optional(),
  others: z
    .array(z.looseObject({ encoderOf: z.number().int().min(0).optional() }))
    .max(LIMITS.questions)
    .optional(),
  classes: z.array(z.string()),
  /** Where they are grades: all of the scale, from the least to the worst, with any that it never learned. */
  order: z.array(z.string()).max(LIMITS.classes).optional(),
  /** Short digests of the labelled pictures that it learned from, so that it is never tested on them. */
  learnedFrom: z.array(z.string().max(64)).max(LIMITS.items).optional(),
});

const mixtureSchema = z.object({
  recipe: recipeSchema,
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

/** The part of a model that is a mixture, as it is written. */
export type MixtureFile = z.input<typeof mixtureSchema>;
/** Checked, with its arrays unpacked. */
export type LoadedMixture = z.output<typeof mixtureSchema>;

/** As it is written, with whatever its task adds. A project stores the encoder apart, because refits share it. */
export type ModelFile = z.input<typeof modelSchema> & Partial<Pick<MixtureFile, 'encoder' | 'components'>>;

export interface LoadedModel extends z.output<typeof modelSchema> {
  task: string;
  /** What messages call it. */
  name: string;
  written: ModelFile;
}

export const atLeast = (model: ModelFile, version: ModelFile['version']): ModelFile['version'] =>
  model.version > version ? model.version : version;

export const mixtureIn = (model: ModelFile): (ModelFile & MixtureFile) | undefined =>
  model.components?.length ? (model as ModelFile & MixtureFile) : undefined;

/** Checks one part of a model. `agrees` is asked whether that is of a piece with itself and with the rest. */
export function loadPart<Schema extends z.ZodType>(
  { name, written }: LoadedModel,
  schema: Schema,
  agrees: (part: z.output<Schema>) => boolean,
): z.output<Schema> {
  const part = validate(schema, written, `${name} is damaged`);
  if (!agrees(part)) throw new UserError(`${name} is damaged: its parts do not agree with each other.`);
  return part;
}

/** `classes` are those that the mixture's components must stand for. */
export const loadMixture = (model: LoadedModel, classes: string[] = model.classes): LoadedMixture =>
  loadPart(model, mixtureSchema, (mixture) => {
    const { recipe } = mixture;
    const { rows, cols } = toMixture(mixture);
    const sizesAgree =
      recipe.name === 'auto'
        ? rows === 1 && partsAgree(recipe, mixture, cols, model.classes.length)
        : rows === recipe.size.rows && cols === recipe.size.cols;
    const trust = mixture.calibration?.trust;
    if (trust && trust.length !== model.classes.length) return false;
    return sizesAgree && JSON.stringify(classesOf(mixture)) === JSON.stringify(classes);
  });

function taskOfEarlier(written: ModelFile): string {
  if ('inspection' in written) return 'inspect';
  return written.classes.every((name) => /^cluster \d+$/.test(name)) ? 'cluster' : 'classify';
}

export function loadModel(json: unknown, name: string): LoadedModel {
  const { format, version } = (json ?? {}) as Partial<Record<string, unknown>>;
  if (format !== MODEL_FORMAT)
    throw new UserError(`${name} is not a Skewmix model. Make one by exporting a run as "model".`);
  if (Number(version) > NEWEST_VERSION)
    throw new UserError(`${name} was made by a newer version of Skewmix. Update Skewmix to use it.`);
  const model = validate(modelSchema, json, `${name} is damaged`);
  if (model.cases?.background.some((group) => group >= model.classes.length))
    throw new UserError(`${name} is damaged: its parts do not agree with each other.`);
  const written = json as ModelFile;
  return { ...model, task: model.task ?? taskOfEarlier(written), name, written };
}

/** A model for each question, as they are written. One may have the encoder of an earlier one, by its place. */
function partsOf({ others = [], ...first }: ModelFile): ModelFile[] {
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
