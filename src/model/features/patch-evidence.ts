// Which patches of an image spoke for a class. The class is told from the rest by the line between their mean features.
// A pooled piece is a weighted mean of patches, so an image's place along that line is a sum over its patches.
import { bestBy, mean, range } from '../numeric/arrays';
import { type Dense, rowOf, selectRows } from '../numeric/dense';
import { columnMeans } from '../numeric/pca';
import { dot } from '../numeric/small-matrices';
import { type PretrainedFeatures, pieceStart, scaledPiece } from './pretrained-sets';
import { POOLINGS, type Rarities, TOKEN_WIDTH, type Tokens } from './tokens';

/** The pieces that know where things are: whole objects, and small defects. */
const PLACED_PIECES = ['mean12', 'rare8', 'rare10'];

export interface ClassDirection {
  piece: string;
  /** The piece's mean over the collection. */
  centre: Float32Array;
  /** From the other images' mean to the class's. */
  line: Float64Array;
}

/** In the piece that parts the class from the rest most cleanly. `rows` is images × the network's pooled output. */
export function classDirection(
  rows: Dense,
  isMember: boolean[],
  scaling: Omit<PretrainedFeatures, 'sets'>,
): ClassDirection {
  const sides = [true, false].map((side) => range(rows.rows).filter((i) => isMember[i] === side));
  const candidates = PLACED_PIECES.map((piece) => {
    const points = scaledPiece(rows, scaling, piece);
    const [members, others] = sides.map((side) => columnMeans(selectRows(points, side)));
    const line = members.map((value, j) => value - others[j]);
    const places = sides.map((side) =>
      side.map((i) => dot(line, 0, Float64Array.from(rowOf(points, i)), 0, TOKEN_WIDTH)),
    );
    const centres = places.map(mean);
    const variance = mean(places.flatMap((side, s) => side.map((place) => (place - centres[s]) ** 2)));
    const first = pieceStart(POOLINGS, piece);
    const direction = { piece, line, centre: scaling.means.slice(first, first + TOKEN_WIDTH) };
    return { direction, separation: (centres[0] - centres[1]) / Math.sqrt(variance || Number.EPSILON) };
  });
  return bestBy(candidates, ({ separation }) => separation).direction;
}

/** A value for each patch, scaled so that the largest in size is 1 or −1. */
export function patchEvidence(
  tokens: Tokens,
  rarities: Rarities,
  { piece, centre, line }: ClassDirection,
): Float32Array {
  const [{ patches, weights }] = POOLINGS.flatMap(({ name, terms }) =>
    name === piece && terms ? terms(tokens, rarities) : [],
  );
  const evidence = weights.map(
    (weight, p) =>
      weight * rowOf(patches, p).reduce((along, value, j) => along + line[j] * (value - centre[j]), 0),
  );
  const largest = Math.max(...evidence.map(Math.abs)) || 1;
  return evidence.map((value) => value / largest);
}
