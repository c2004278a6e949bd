// The poolings of `model/features/tokens.ts`, by the names of their pieces.
import { type Bank, LEAST_RARITY, RARER_SHARES, RARITY_BLOCKS } from '../../../model/features/tokens';
import { directionsOf } from '../../../model/inspection/patches';
import { groupBy, range } from '../../../model/numeric/arrays';
import { type Dense, selectRows, transposed, unitRows } from '../../../model/numeric/dense';
import { OUT_OF_REACH, searchGraph } from '../network/patch-search';
import { once } from './once';
import { include } from './standard-operators';
import type { Value } from './value';

/** What a transformer made of an image. */
export interface SeenTokens {
  patches: number;
  /** (1 + patches) × width, the class token first. */
  after(block: number): Value;
}

/** So many of an image's patches in the bank are enough to know it again. */
const TELLING_PATCHES = 3;
/** The bank is rounded, so a patch's cosine with itself is a little below 1. */
const SAME_PATCH = 0.999;

/**
 * Skewmix passes over an image's own patches in the bank, which it knows by the image's key. The file has no key, so it
 * knows such an image by meeting some of those very patches again.
 */
function handicapOfOwn(directions: Value, known: Dense, owners: string[]): Value {
  const images = [...groupBy(range(owners.length), (patch) => owners[patch]).values()];
  if (images.length === 1) return directions.floats(new Float32Array(known.rows));
  const telling = images.flatMap((own) => range(TELLING_PATCHES).map((n) => own[n % own.length]));
  const columns = transposed(unitRows(selectRows(known, telling)));
  const cosines = directions.dot(directions.matrix(columns)).transposed(1, 0).max();
  const isOwn = cosines
    .reshaped(-1, TELLING_PATCHES)
    .from(1)
    .max()
    .isBelow(1 - SAME_PATCH);
  const keys = [...new Set(owners)];
  const imageOfPatch = owners.map((owner) => keys.indexOf(owner));
  return isOwn.as('float32').times(OUT_OF_REACH).reshaped(-1).at(imageOfPatch);
}

/** The nearest of the bank is found in eight bits, and then measured in full. All in full would add a fifth to the network's time. */
function highestCosines(directions: Value, known: Dense, handicap: Value): Value {
  const cosines = include(searchGraph(directionsOf(known)), { patches: directions, handicap })('cosines');
  return directions.matrix(known).at(cosines.argMax().reshaped(-1)).times(directions).sum();
}

/** Returns a function from a piece's name to its vector. */
export function poolingOf({ patches, after }: SeenTokens, bank: Bank): (piece: string) => Value {
  const patchTokens = once((block: number) => after(block).slice(1, 1 + patches));
  const directions = once((block: number) => patchTokens(block).unit());
  const knownAt = (block: number): Dense => bank.patches[(RARITY_BLOCKS as readonly number[]).indexOf(block)];
  const handicap = once((block: number) => handicapOfOwn(directions(block), knownAt(block), bank.owners));
  const rarities = once((block: number) => {
    const deepest = Math.max(...RARITY_BLOCKS);
    return highestCosines(directions(block), knownAt(block), handicap(deepest))
      .from(1)
      .atLeast(0)
      .reshaped(-1);
  });
  const deviationOf = (values: Value): Value => values.minus(values.mean(0)).squared().mean(0).sqrt();

  const poolings: Record<string, (block: number) => Value> = {
    class: (block) => after(block).at(0),
    mean: (block) => patchTokens(block).mean(0),
    deviation: (block) => deviationOf(patchTokens(block)),
    rare: (block) =>
      rarities(block)
        .over(deviationOf(rarities(block)).orOne())
        .softmax()
        .dot(directions(block)),
    levels(block) {
      const falling = rarities(block).sorted('falling', patches).values;
      return falling
        .at(RARER_SHARES.map((share) => Math.floor(share * patches)))
        .plus(LEAST_RARITY)
        .log();
    },
  };
  return once((piece: string) => {
    const [kind, block] = piece.split(/(\d+)/);
    return poolings[kind](Number(block)).reshaped(-1);
  });
}
