// Which patches of an image spoke for a class. The class is told from the rest by the line between their mean features,
// and since a pooled piece is a weighted mean of patches, the image's place along that line is a sum over its patches.
import { range } from '../numeric/arrays';
import { type Dense, selectRows } from '../numeric/dense';
import { columnMeans } from '../numeric/pca';
import { type PretrainedFeatures, pieceStart, scaledPiece } from './pretrained-sets';
import { POOLINGS, type Rarities, type Tokens } from './tokens';

/** For each piece that is a mean of patches: its mean over the collection, and the line from the rest to the class. */
export type ClassDirections = Record<string, { centre: Float64Array; line: Float64Array }>;

/** `rows` is images × the network's pooled output, and `isMember` says which of them are of the class. */
export function classDirections(rows: Dense, isMember: boolean[], scaling: Omit<PretrainedFeatures, 'sets'>): ClassDirections {
  const sides = [true, false].map((side) => range(rows.rows).filter((i) => isMember[i] === side));
  return Object.fromEntries(
    POOLINGS.filter(({ terms }) => terms).map(({ name, width }) => {
      const piece = scaledPiece(rows, scaling, name);
      const [members, others] = sides.map((side) => columnMeans(selectRows(piece, side)));
      const first = pieceStart(POOLINGS, name);
      return [
        name,
        {
          centre: Float64Array.from(scaling.means.subarray(first, first + width)),
          line: members.map((value, j) => value - others[j]),
        },
      ];
    }),
  );
}

/** A value for each patch, scaled so that the largest in size is 1 or −1. */
export function patchEvidence(tokens: Tokens, rarities: Rarities, directions: ClassDirections): Float32Array {
  let evidence = new Float32Array();
  for (const { name, pool, terms } of POOLINGS) {
    if (!terms) continue;
    const { centre, line } = directions[name];
    const { patches, weights } = terms(tokens, rarities);
    const length = Math.hypot(...Array.from(pool(tokens, rarities), (value, j) => value - centre[j])) || 1;
    const before = evidence;
    evidence = weights.map((weight, p) => {
      let along = 0;
      for (let j = 0; j < patches.cols; j++) along += line[j] * (patches.values[p * patches.cols + j] - centre[j]);
      return (before[p] ?? 0) + (weight * along) / length;
    });
  }
  const largest = Math.max(...evidence.map(Math.abs)) || 1;
  return evidence.map((value) => value / largest);
}
