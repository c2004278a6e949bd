// Parts: which learned patches appear in each cell of a coarse grid.
import { mean, sum } from '../numeric/arrays';
import { type Dense, squaredLengths } from '../numeric/dense';
import { columnMeans } from '../numeric/pca';
import { squaredNorm } from '../numeric/small-matrices';
import { type Extractor, onHeap } from './extractor';
import { describePatches } from './patch-responses';
import { type Dictionary, learnDictionary, patchesWidth } from './patches';

/** Colour patches vary in more ways, so they get more atoms, and fewer cells to pay for them. */
const LAYOUTS = { grey: { atoms: 96, cells: 4, stride: 1 }, colour: { atoms: 256, cells: 3, stride: 1 } };

export const parts: Extractor<{ parts: Dictionary }> = {
  learn: (engine, { small }, random) => ({
    parts: learnDictionary(engine, small, small.channels > 1 ? LAYOUTS.colour : LAYOUTS.grey, random),
  }),
  describe: (engine, { small }, learned) => describePatches(engine, onHeap(engine, small), learned.parts),
  width: (learned) => patchesWidth(learned.parts),
};

/**
 * How much the average response differs from cell to cell, against how much images differ. It is near zero for
 * textures, where nothing has a place of its own. `responses` is images × (cells · responses in a cell).
 */
export function layoutStrength(responses: Dense, cells: number): number {
  const means = columnMeans(responses);
  const perCell = responses.cols / cells;
  const acrossCells = columnMeans({ rows: cells, cols: perCell, values: Float32Array.from(means) });
  const betweenCells = sum(means.map((value, j) => (value - acrossCells[j % perCell]) ** 2));
  const betweenImages = mean(squaredLengths(responses)) - squaredNorm(means);
  // The second term is what sampling alone would give.
  return betweenCells / (betweenImages || 1) - 1 / responses.rows;
}
