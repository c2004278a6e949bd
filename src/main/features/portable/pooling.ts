// The poolings of `model/features/tokens.ts`, by the names of their pieces.
import { type Bank, LEAST_RARITY, RARER_SHARES, RARITY_BLOCKS } from '../../../model/features/tokens';
import { transposed } from '../../../model/numeric/dense';
import { once } from './once';
import type { Value } from './value';

/** What a transformer made of an image. */
export interface SeenTokens {
  patches: number;
  /** (1 + patches) × width, the class token first. */
  after(block: number): Value;
}

/** Returns a function from a piece's name to its vector. */
export function poolingOf({ patches, after }: SeenTokens, bank: Bank): (piece: string) => Value {
  const patchTokens = once((block: number) => after(block).slice(1, 1 + patches));
  const directions = once((block: number) => patchTokens(block).unit());
  const rarities = once((block: number) => {
    const known = bank.patches[(RARITY_BLOCKS as readonly number[]).indexOf(block)];
    const cosines = directions(block).dot(after(block).matrix(transposed(known)));
    return cosines.max().from(1).atLeast(0).reshaped(-1);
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
