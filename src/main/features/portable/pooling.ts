// The poolings of `model/features/tokens.ts`, by the names of their pieces.
import { type Bank, LEAST_RARITY, RARER_SHARES, RARITY_BLOCKS } from '../../../model/features/tokens';
import { directionsOf } from '../../../model/inspection/patches';
import type { Dense } from '../../../model/numeric/dense';
import { searchGraph } from '../network/patch-search';
import { once } from './once';
import { include } from './standard-operators';
import type { Value } from './value';

/** What a transformer made of an image. */
export interface SeenTokens {
  patches: number;
  /** (1 + patches) × width, the class token first. */
  after(block: number): Value;
}

/** The nearest of the bank is found in eight bits, and then measured in full. All in full would add a fifth to the network's time. */
function highestCosines(directions: Value, known: Dense): Value {
  const handicap = directions.floats(new Float32Array(known.rows));
  const cosines = include(searchGraph(directionsOf(known)), { patches: directions, handicap })('cosines');
  return directions.matrix(known).at(cosines.argMax().reshaped(-1)).times(directions).sum();
}

/** Returns a function from a piece's name to its vector. */
export function poolingOf({ patches, after }: SeenTokens, bank: Bank): (piece: string) => Value {
  const patchTokens = once((block: number) => after(block).slice(1, 1 + patches));
  const directions = once((block: number) => patchTokens(block).unit());
  const rarities = once((block: number) => {
    const known = bank.patches[(RARITY_BLOCKS as readonly number[]).indexOf(block)];
    return highestCosines(directions(block), known).from(1).atLeast(0).reshaped(-1);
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
