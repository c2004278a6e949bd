// The parts of a model file that only the automatic recipe has.

import { z } from 'zod';
import { kindOf, NETWORKS, networkNamed } from '../../../api/pretrained';
import type { BuiltInFeatures } from '../../../model/features/built-in';
import { extractorsOf } from '../../../model/features/built-in-sets';
import {
  FEATURE_SETS,
  type FeatureShare,
  findColumns,
  isBuiltIn,
} from '../../../model/features/feature-sets';
import { columnsOf, type PretrainedFeatures, setsOf } from '../../../model/features/pretrained-sets';
import type { Bank } from '../../../model/features/tokens';
import { sum } from '../../../model/numeric/arrays';
import { MAX_DIMENSIONS, SCORES_PER_EXTRACTOR } from '../../../model/tuning';
import { pack } from '../packing';
import { dense } from './array-schemas';
import { bankSchema, compactBank } from './bank';
import { builtInSchema, discriminantSchema } from './built-in-schema';
import { type NetworkRecord, networkSchema, pretrainedSchema } from './pretrained-schema';

export const automaticRecipeSchema = z.object({
  name: z.literal('auto'),
  /** The feature set on which the mixture was fitted. */
  descriptor: z.enum(FEATURE_SETS),
  /** The join on which kernel ridge was fitted, where that is more than the descriptor. */
  shares: z
    .array(
      z.object({
        name: z.enum(FEATURE_SETS),
        network: z.string().optional(),
        share: z.number().gt(0).max(1),
      }),
    )
    .min(1)
    .max(FEATURE_SETS.length)
    .optional(),
  /** Version 2 has one network at most, and version 3 a list. */
  network: networkSchema.optional(),
  networks: z.array(networkSchema).max(NETWORKS.length).optional(),
});
export type AutomaticRecipe = z.infer<typeof automaticRecipeSchema>;

export const sharesOf = ({ descriptor, shares }: AutomaticRecipe): FeatureShare[] =>
  shares ?? [{ name: descriptor, share: 1 }];

export const networksOf = ({ network, networks }: AutomaticRecipe): NetworkRecord[] =>
  networks ?? (network ? [network] : []);

/** A network, with what was learned through it. */
export interface ModelNetwork {
  network: NetworkRecord;
  pretrained: PretrainedFeatures;
  bank?: Bank;
}

/** The recipe's networks and the encoder, laid out as in the earliest version that can hold them. */
export function packEncoder(
  builtIn: BuiltInFeatures | undefined,
  given: ModelNetwork[],
): { recipe: Pick<AutomaticRecipe, 'network' | 'networks'>; encoder: unknown; version: 1 | 2 | 3 } {
  if (given.length === 0) return { recipe: {}, encoder: pack(builtIn), version: 1 };
  const used = given.map((each) => ({ ...each, bank: each.bank && (compactBank(each.bank) ?? each.bank) }));
  const [{ network, pretrained, bank }] = used;
  if (used.length === 1 && kindOf(network).modelVersion === 2)
    return {
      recipe: { network },
      encoder: pack({ builtIn, pretrained: { ...pretrained, isOwn: network.file !== undefined }, bank }),
      version: bank === given[0].bank ? 2 : 3,
    };
  return {
    recipe: { networks: used.map((each) => each.network) },
    encoder: pack({ builtIn, networks: used.map(({ network: _, ...learned }) => learned) }),
    version: 3,
  };
}

function asVersion3(encoder: unknown): unknown {
  if (!(encoder instanceof Object) || 'networks' in encoder) return encoder;
  return 'pretrained' in encoder ? { ...encoder, networks: [encoder] } : { builtIn: encoder, networks: [] };
}

export const automaticParts = {
  discriminant: discriminantSchema.optional(),
  landmarks: dense.optional(),
  names: z
    .object({ texts: dense, offsets: z.array(z.number()), weight: z.number().min(0).max(1) })
    .optional(),
  /** All that was learned from the images without labels. In version 1 it is the built-in part alone. */
  encoder: z
    .preprocess(
      asVersion3,
      z.object({
        builtIn: builtInSchema.optional(),
        networks: z.array(z.object({ pretrained: pretrainedSchema, bank: bankSchema.optional() })),
      }),
    )
    .optional(),
};

type Parts = z.output<z.ZodObject<typeof automaticParts>>;

export const modelNetworks = (recipe: AutomaticRecipe, { encoder }: Parts): ModelNetwork[] =>
  networksOf(recipe).flatMap((network, i) =>
    encoder?.networks[i] ? { network, ...encoder.networks[i] } : [],
  );

export function isListed({ name, sha256, rows, cols }: NetworkRecord): boolean {
  const listed = networkNamed(name);
  return listed?.sources[0].sha256 === sha256 && rows === cols && Object.values(listed.sides).includes(rows);
}

function isAsDeclared({ network, pretrained, bank }: ModelNetwork): boolean {
  const { yields, hasPatches } = kindOf(network);
  return (
    (network.file !== undefined || isListed(network)) &&
    pretrained.sets.map(({ name }) => name).join() === setsOf(yields).join() &&
    (!hasPatches || bank !== undefined)
  );
}

/** `dimensions` are the mixture's. */
export function partsAgree(
  recipe: AutomaticRecipe,
  parts: Parts,
  dimensions: number,
  classes: number,
): boolean {
  const { encoder, discriminant, landmarks, names } = parts;
  const networks = modelNetworks(recipe, parts);
  const columns = columnsOf(
    networks.map(({ network, pretrained }) => ({ network: network.name, learned: pretrained })),
  );
  const [main] = sharesOf(recipe);
  const widths = sharesOf(recipe).map((set) =>
    isBuiltIn(set.name)
      ? encoder?.builtIn && SCORES_PER_EXTRACTOR * extractorsOf(set.name).length
      : findColumns(columns, set)?.forClasses.count,
  );
  const reader = networks.find(({ network }) => kindOf(network).textScale);
  return (
    widths.every((width) => width !== undefined) &&
    main.name === recipe.descriptor &&
    dimensions <= MAX_DIMENSIONS &&
    networks.length === Math.max(networksOf(recipe).length, encoder?.networks.length ?? 0) &&
    networks.every(isAsDeclared) &&
    (!names ||
      (names.texts.rows === classes &&
        names.offsets.length === classes &&
        names.texts.cols === reader?.pretrained.means.length)) &&
    (!landmarks || landmarks.cols === findColumns(columns, main)?.forClusters.count) &&
    (!discriminant || (discriminant.weights.cols === classes && discriminant.support.cols === sum(widths)))
  );
}
