// The noise of `model/features/paper-pixels.ts`, draw for draw. ONNX has no operators on bits in our operator set, but
// an exclusive or is a sum modulo 2, and so each step of the generator is a product with a matrix.
import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';
import type { Jitter } from '../../../model/features/paper-pixels';
import { range } from '../../../model/numeric/arrays';
import { generatorOf, mixSeed } from '../../../model/numeric/random';
import { foldSlices, joined, type Value } from './value';

const WORD_BITS = 32;
const STATE_BITS = 4 * WORD_BITS;
/** A uniform draw takes two steps, and its first this many bits from the first. The rest sway one draw in millions. */
const DRAW_BITS = 26;
/** A step gives the sum of these words of the state. */
const SUMMED_WORDS = [1, 3];
const POWERS = range(WORD_BITS).map((bit) => 2 ** bit);

/** Each entry is odd where that bit of the word, shifted right, is set. */
const spread = (word: Value, shift = 0): Value => word.over(POWERS.map((power) => power * 2 ** shift));
const exclusiveOr = (a: Value, b: Value): Value => a.plus(b).modulo(2).times(POWERS).sum();
/** A signed factor keeps the product within 64 bits. */
const multiplied = (word: Value, factor: number): Value => word.times(factor | 0).modulo(2 ** WORD_BITS);

/** One round of `mixSeed`. */
function mixIn(hash: Value, key: Value): Value {
  const first = multiplied(exclusiveOr(spread(hash), spread(key)), 0x9e3779b1);
  const second = multiplied(exclusiveOr(spread(first), spread(first, 15)), 0x85ebca6b);
  return exclusiveOr(spread(second), spread(second, 13));
}

const bitsOf = (state: readonly number[]): number[] =>
  state.flatMap((word) => range(WORD_BITS).map((bit) => (word >>> bit) & 1));

/** 1 × STATE_BITS. */
function firstState(seed: Value): Value {
  const ofZero = bitsOf(generatorOf(0).getState());
  const changes = POWERS.flatMap((power) =>
    bitsOf(generatorOf(power).getState()).map((bit, b) => bit ^ ofZero[b]),
  );
  const bits = spread(seed).modulo(2).as('float32').reshaped(1, -1);
  return bits
    .dot(bits.floats(changes, [WORD_BITS, STATE_BITS]))
    .plus(ofZero)
    .modulo(2);
}

/** STATE_BITS × STATE_BITS: what so many draws do to each bit. */
const leapOf = (draws: number): number[] =>
  range(STATE_BITS).flatMap((bit) => {
    const state = range(4).map((word) => (word === Math.floor(bit / WORD_BITS) ? 1 << (bit % WORD_BITS) : 0));
    const generator = xoroshiro128plusFromState(state);
    for (let step = 0; step < 2 * draws; step++) generator.next();
    return bitsOf(generator.getState());
  });

/** At least `count` whole numbers below `bound`. */
function drawsOf(seed: Value, count: number, bound: number): Value {
  let states = firstState(seed);
  for (let known = 1; known < count; known *= 2)
    states = joined([states, states.dot(states.floats(leapOf(known), [STATE_BITS, STATE_BITS])).modulo(2)]);
  const worths = range(4).flatMap((word) =>
    POWERS.map((power, bit) => (SUMMED_WORDS.includes(word) && bit < DRAW_BITS ? power : 0)),
  );
  const uniform = states
    .as('int64')
    .times(worths)
    .sum()
    .modulo(2 ** DRAW_BITS);
  return uniform
    .times(bound)
    .over(2 ** DRAW_BITS)
    .reshaped(-1);
}

/** `grey` is a vector of `cells` levels. */
export function jittered(grey: Value, cells: number, { noise, offset, seed }: Jitter): Value {
  const hashOf = (keys: number[]): Value => grey.integers([mixSeed(keys) >>> 0]);
  const ofPixels = foldSlices(grey.as('int64').reshaped(-1, 1), hashOf([]), mixIn);
  const draws = drawsOf(mixIn(hashOf([seed]), ofPixels), cells, Math.round(noise * 10) + 1);
  const isZero = grey.equals(0);
  const zerosBefore = isZero.as('float32').apply('CumSum', [grey.integers([0], [])], { exclusive: 1 });
  return draws.at(zerosBefore.as('int64')).as('float32').over(10).where(isZero, grey.plus(offset));
}
