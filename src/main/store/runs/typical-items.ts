import { range } from '../../../model/numeric/arrays';
import type { Project } from '../project/project';
import { readArrays } from './runs';

/** One strip of thumbnails. */
const TYPICAL = 12;

/** For each of `count` groups or components, the ids of its most typical items, best first. */
export function typicalItems(
  project: Project,
  run: number,
  by: 'predicted' | 'component',
  count: number,
): number[][] {
  const { ids, typicality, [by]: membership } = readArrays(project, run);
  const best = range(count).map((): number[] => []);
  for (let at = 0; at < ids.length; at++) {
    const kept = best[membership[at]];
    let place = kept.length;
    while (place > 0 && typicality[kept[place - 1]] < typicality[at]) place--;
    if (place === TYPICAL) continue;
    kept.splice(place, 0, at);
    kept.length = Math.min(kept.length, TYPICAL);
  }
  return best.map((kept) => kept.map((at) => ids[at]));
}
