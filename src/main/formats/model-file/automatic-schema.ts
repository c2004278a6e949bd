// The parts of a model file that only the automatic recipe has.
import { z } from 'zod';
import { NETWORK, NETWORK_SIDES } from '../../../api/pretrained';
import { extractorsOf, MAX_DIMENSIONS, SCORES_PER_EXTRACTOR } from '../../../model/features/built-in-sets';
import { FEATURE_SETS, type FeatureSetName, type FeatureShare, isBuiltIn } from '../../../model/features/feature-sets';
import { columnsOf } from '../../../model/features/pretrained-sets';
import { sum } from '../../../model/numeric/arrays';
import { dense } from './array-schemas';
import { builtInSchema, discriminantSchema } from './built-in-schema';
import { bankSchema, networkSchema, pretrainedSchema } from './pretrained-schema';

export const automaticRecipeSchema = z.object({
  name: z.literal('auto'),
  /** The feature set on which the mixture was fitted. */
  descriptor: z.enum(FEATURE_SETS),
  /** The join on which kernel ridge was fitted, where that is more than the descriptor. */
  shares: z
    .array(z.object({ name: z.enum(FEATURE_SETS), share: z.number().gt(0).max(1) }))
    .min(1)
    .max(FEATURE_SETS.length)
    .optional(),
  network: networkSchema.optional(),
});
export type AutomaticRecipe = z.infer<typeof automaticRecipeSchema>;

export const sharesOf = ({ descriptor, shares }: AutomaticRecipe): FeatureShare[] => shares ?? [{ name: descriptor, share: 1 }];

export const automaticParts = {
  discriminant: discriminantSchema.optional(),
  landmarks: dense.optional(),
  /** All that was learned from the images without labels. In version 1 it is the built-in part alone. */
  encoder: z
    .preprocess(
      (encoder) => (encoder instanceof Object && 'pretrained' in encoder ? encoder : { builtIn: encoder }),
      z.object({ builtIn: builtInSchema.optional(), pretrained: pretrainedSchema.optional(), bank: bankSchema.optional() }),
    )
    .optional(),
};

type Parts = z.output<z.ZodObject<typeof automaticParts>>;

/** `dimensions` are the mixture's. */
export function partsAgree(
  recipe: AutomaticRecipe,
  { encoder, discriminant, landmarks }: Parts,
  dimensions: number,
  classes: number,
): boolean {
  const { builtIn, pretrained, bank } = encoder ?? {};
  const { network } = recipe;
  const columns = (name: FeatureSetName) => pretrained && columnsOf(pretrained).find((set) => set.name === name);
  const widths = sharesOf(recipe).map(({ name }) =>
    isBuiltIn(name) ? builtIn && SCORES_PER_EXTRACTOR * extractorsOf(name).length : columns(name)?.forClasses.count,
  );
  const isOurs =
    network?.sha256 === NETWORK.sha256 &&
    bank !== undefined &&
    network.rows === network.cols &&
    Object.values(NETWORK_SIDES).includes(network.rows);
  return (
    widths.every((width) => width !== undefined) &&
    sharesOf(recipe)[0].name === recipe.descriptor &&
    dimensions <= MAX_DIMENSIONS &&
    (pretrained ? (pretrained.isOwn ? network?.file !== undefined : isOurs && !network.file) : !network) &&
    (!landmarks || landmarks.cols === columns(recipe.descriptor)?.forClusters.count) &&
    (!discriminant || (discriminant.weights.cols === classes && discriminant.support.cols === sum(widths)))
  );
}
