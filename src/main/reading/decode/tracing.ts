// Finds the outline of the object in a box that was drawn by hand.
import { bestBy, sum } from '../../../model/numeric/arrays';
import type { Grid } from '../../../model/regions/blobs';
import { findObjects } from '../../../model/regions/objects';
import {
  type Box,
  boxAround,
  cornersOf,
  measure,
  type Outline,
  splitOutline,
} from '../../../model/regions/outlines';

function clipped(outline: Outline, box: Box): Outline {
  const corners = cornersOf(box);
  return corners.reduce((rest, corner, i) => splitOutline(rest, corner, corners[(i + 1) % 4])[0], outline);
}

const areaOf = (outline: Outline): number => measure(outline).area;

/** The finder missed the object, so it is asked with ever more sensitivity. */
const SENSITIVITIES = [1, 2];
/** Where no one piece is this share of all that lies in the box, the pieces are taken to be one object. */
const MAIN_PIECE = 0.7;
/** Nobody draws a box that is more than thrice as wide, or as high, as its object. */
const LEAST_SPAN = 1 / 3;

/** The outline of the object in a box, from the pixels round it. Null if nothing stands out there. */
export function traceObject(grid: Grid, rgb: Uint8Array, box: Box): Outline | null {
  for (const sensitivity of SENSITIVITIES)
    for (const splitting of [1, 0]) {
      const { outlines, isBusy } = findObjects(grid, rgb, { sensitivity, splitting, smallest: 0 });
      const pieces = outlines.map((outline) => clipped(outline, box)).filter(({ length }) => length > 2);
      if (isBusy || pieces.length === 0) continue;
      const largest = bestBy(pieces, areaOf);
      const { w, h } = boxAround(largest, { width: grid.cols, height: grid.rows });
      const fillsBox = w >= LEAST_SPAN * box.w && h >= LEAST_SPAN * box.h;
      if (fillsBox && areaOf(largest) >= MAIN_PIECE * sum(pieces.map(areaOf))) return largest;
    }
  return null;
}
