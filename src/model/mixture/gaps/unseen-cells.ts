// A cell that none of a component's items has leaves the likelihood alone, so the fit keeps whatever it started with there.
import { range } from '../../numeric/arrays';
import type { Engine } from '../../numeric/kernels/engine';
import type { Stack } from '../../numeric/stack';
import { responsibilities } from '../class-scores';
import { logJoints } from '../densities';
import type { Mixture } from '../mixture';
import { hasGaps } from './gap-items';

/** Less weight of items than this counts as none. */
const LEAST_WEIGHT = 0.5;

/** For each component, the cells that none of its items has. `labels` holds a class per item, or −1. */
export function unseenCells(engine: Engine, mixture: Mixture, data: Stack, labels: Int32Array): number[][] {
  const { components } = mixture;
  if (!hasGaps(data)) return components.map(() => []);
  const size = data.rows * data.cols;
  const z = responsibilities(mixture, logJoints(engine, mixture, data), labels);
  function isSeen(k: number, e: number): boolean {
    let weight = 0;
    for (let i = 0; i < data.count && weight < LEAST_WEIGHT; i++)
      if (!Number.isNaN(data.values[i * size + e])) weight += z[i * components.length + k];
    return weight >= LEAST_WEIGHT;
  }
  return components.map((_, k) => range(size).filter((e) => !isSeen(k, e)));
}

/** `names` has one for each component, and `placeOf` says where a cell is. */
export const unseenNotes = (
  unseen: number[][],
  names: string[],
  placeOf: (cell: number) => string,
): string[] =>
  unseen.flatMap((cells, k) =>
    cells.length > 0
      ? `No item of “${names[k]}” has a value at ${placeOf(cells[0])}${cells.length > 1 ? `, or at ${cells.length - 1} more` : ''}. Its parameters and filled values there are guesses, and their standard errors mean nothing.`
      : [],
  );
