// Pools a vision transformer's tokens into one row for each image. Late blocks know objects, and earlier ones textures.
import { concatenated, mean, sum } from '../numeric/arrays';
import { type Dense, rowOf, rowSpan, unitRows } from '../numeric/dense';
import { columnMeans } from '../numeric/pca';

export const TOKEN_WIDTH = 384;
/** The blocks, counted from 1, whose tokens are used, and those of them whose patches are compared with the bank. */
export const BLOCKS = [4, 8, 10, 12] as const;
export const RARITY_BLOCKS = [8, 10] as const;
/** Those whose patches are compared with good parts'. */
export const INSPECTED_BLOCKS = [4, 8, 12] as const;

/** By block: (1 + patches) × TOKEN_WIDTH, the class token first. */
export type Tokens = Record<number, Dense>;
/** By block: for each patch, 1 less its highest cosine with the bank. */
export type Rarities = Record<number, Float32Array>;

/** Patches drawn from a collection, against which a rare patch stands out. */
export interface Bank {
  /** The content key of each patch's image. */
  owners: string[];
  /** For each of RARITY_BLOCKS, patches × TOKEN_WIDTH, of unit length. */
  patches: Dense[];
}

/** A part of an image's row. One that is a direction is given unit length; any other is standardised value by value. */
export interface Piece {
  name: string;
  width: number;
  isDirection: boolean;
}

/** A piece that is a weighted mean of patches, so that each patch's part in it can be told. */
export interface PatchMean {
  /** Patches × TOKEN_WIDTH. */
  patches: Dense;
  /** They add up to 1. */
  weights: Float32Array;
}

interface Pooling extends Piece {
  pool(tokens: Tokens, rarities: Rarities): ArrayLike<number>;
  terms?(tokens: Tokens, rarities: Rarities): PatchMean;
}

const patchTokens = (tokens: Dense): Dense => rowSpan(tokens, 1, tokens.rows);
const direction = (name: string, pool: Pooling['pool']): Pooling => ({
  name,
  width: TOKEN_WIDTH,
  isDirection: true,
  pool,
});

function weightedMean(name: string, terms: Required<Pooling>['terms']): Pooling {
  const pool: Pooling['pool'] = (tokens, rarities) => {
    const { patches, weights } = terms(tokens, rarities);
    const pooled = new Float64Array(patches.cols);
    for (let p = 0; p < patches.rows; p++)
      for (let j = 0; j < patches.cols; j++) pooled[j] += weights[p] * patches.values[p * patches.cols + j];
    return pooled;
  };
  return { ...direction(name, pool), terms };
}

const classToken = (block: number): Pooling =>
  direction(`class${block}`, (tokens) => rowOf(tokens[block], 0));

const patchMean = (block: number): Pooling =>
  weightedMean(`mean${block}`, (tokens) => {
    const patches = patchTokens(tokens[block]);
    return { patches, weights: new Float32Array(patches.rows).fill(1 / patches.rows) };
  });

const patchDeviation = (block: number): Pooling =>
  direction(`deviation${block}`, (tokens) => {
    const patches = patchTokens(tokens[block]);
    const means = columnMeans(patches);
    const squares = new Float64Array(patches.cols);
    for (let p = 0; p < patches.rows; p++)
      for (let j = 0; j < patches.cols; j++)
        squares[j] += (patches.values[p * patches.cols + j] - means[j]) ** 2;
    return squares.map((total) => Math.sqrt(total / patches.rows));
  });

/** A plain mean would drown a small defect, so each patch is weighted by how far its rarity stands out in its image. */
const rareMean = (block: number): Pooling =>
  weightedMean(`rare${block}`, (tokens, { [block]: rarity }) => {
    const centre = mean(rarity);
    const top = Math.max(...rarity);
    const deviation = Math.sqrt(mean(rarity.map((value) => (value - centre) ** 2))) || 1;
    const weights = rarity.map((value) => Math.exp((value - top) / deviation));
    const total = sum(weights);
    return {
      patches: unitRows(patchTokens(tokens[block])),
      weights: weights.map((weight) => weight / total),
    };
  });

/** The shares of an image's patches that are rarer than each level. They tell a speck from a stain. */
export const RARER_SHARES = [0, 0.01, 0.03, 0.1, 0.25, 0.5];
/** Keeps the logarithm finite where a patch is in the bank, as a blank one may be. */
export const LEAST_RARITY = 1e-3;

const rarityLevels = (block: number): Pooling => ({
  name: `levels${block}`,
  width: RARER_SHARES.length,
  isDirection: false,
  pool(_tokens, { [block]: rarity }) {
    const falling = rarity.slice().sort().reverse();
    return RARER_SHARES.map((share) => Math.log(LEAST_RARITY + falling[Math.floor(share * falling.length)]));
  },
});

/** In the order of an image's row. Model files depend on it. */
export const POOLINGS: readonly Pooling[] = [
  ...[4, 8, 12].flatMap((block) => [classToken(block), patchMean(block), patchDeviation(block)]),
  ...RARITY_BLOCKS.flatMap((block) => [rareMean(block), rarityLevels(block)]),
];

export const poolTokens = (tokens: Tokens, rarities: Rarities): Float32Array =>
  concatenated(
    Float32Array,
    POOLINGS.map(({ pool }) => pool(tokens, rarities)),
  );
