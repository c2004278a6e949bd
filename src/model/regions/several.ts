// Which of a picture's outlines may hold more than one object.

import { quantile } from './background';
import { areaWithin, type Outline, type Point } from './outlines';

/** Two things that touch are larger than the usual one, and leave dents. A coin is large, and has none. */
const SEVERAL = { leastTimes: 1.4, mostSolidity: 0.94 };

const turnsRight = ([ax, ay]: Point, [bx, by]: Point, [cx, cy]: Point): boolean =>
  (bx - ax) * (cy - ay) > (by - ay) * (cx - ax);

/** Andrew's monotone chain. */
function hullOf(outline: Outline): Outline {
  const sorted = [...outline].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  return [sorted, [...sorted].reverse()].flatMap((points) => {
    const chain: Outline = [];
    for (const point of points) {
      while (chain.length > 1 && !turnsRight(chain[chain.length - 2], chain[chain.length - 1], point))
        chain.pop();
      chain.push(point);
    }
    return chain.slice(0, -1);
  });
}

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
