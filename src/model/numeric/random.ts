import { randomNormal } from 'd3-random';
import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import { sum } from './arrays';

export interface Random {
  uniform(): number;
  normal(): number;
  /** A whole number from 0 up to, but not including, `bound`. */
  below(bound: number): number;
}

/** Folds whole numbers into one seed, so that neighbouring keys give unrelated streams. */
export function mixSeed(keys: Iterable<number>): number {
  let hash = 0x2545f491;
  for (const key of keys) {
    hash = Math.imul(hash ^ key, 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
    hash ^= hash >>> 13;
  }
  return hash;
}

/** Spelled out, because the library's published types reach this file and may name no other package. */
interface Generator {
  next(): number;
  clone(): Generator;
  getState(): readonly number[];
}

export function generatorOf(seed: number): Generator {
  const generator = xoroshiro128plus(seed);
  // The first outputs still resemble the seed.
  for (let i = 0; i < 8; i++) generator.next();
  return generator;
}

export function createRandom(...keys: number[]): Random {
  const generator = generatorOf(mixSeed(keys));
  const uniform = (): number => uniformFloat64(generator);
  return { uniform, normal: randomNormal.source(uniform)(), below: (bound) => Math.floor(uniform() * bound) };
}

export function shuffled<Item>(items: Iterable<Item>, random: Random): Item[] {
  const result = [...items];
  for (let i = result.length - 1; i > 0; i--) {
    const j = random.below(i + 1);
    [result[i], result[j]] = [result[j], result[i]];
  }
  return result;
}

export function drawByWeight(weights: ArrayLike<number>, random: Random): number {
  let left = random.uniform() * sum(weights);
  for (let i = 0; i < weights.length; i++) {
    left -= weights[i];
    if (left < 0) return i;
  }
  return random.below(weights.length);
}
