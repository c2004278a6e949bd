// Which of a picture's outlines may hold more than one object.

import { quantile } from './background';
import { areaWithin, hullOf, type Outline } from './outlines';

/** Two things that touch are larger than the usual one, and leave dents. A coin is large, and has none. */
const SEVERAL = { leastTimes: 1.4, mostSolidity: 0.94 };

/** Each with its area over the usual one. Where the usual object has dents too, as a leaf does, they must be deeper. */
export function looksLikeSeveral(outlines: Outline[]): { index: number; times: number }[] {
  const areas = outlines.map(areaWithin);
  const solidities = outlines.map((outline, i) => areas[i] / areaWithin(hullOf(outline)) || 1);
  const usualArea = quantile(areas, 0.5);
  const mostSolidity = Math.min(SEVERAL.mostSolidity, quantile(solidities, 0.5));
  return areas
    .map((area, index) => ({ index, times: area / usualArea }))
    .filter(({ index, times }) => times >= SEVERAL.leastTimes && solidities[index] < mostSolidity);
}
