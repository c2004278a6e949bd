// The review queue of outlines that may hold more than one object.

import type { ItemList } from '../../api/items';
import { looksLikeSeveral } from '../../model/regions/several';
import { excludedIds } from '../store/items/items';
import { cutPictures, readCutting, regionsOf } from '../store/items/regions';
import { derived } from '../store/project/derived';
import type { Project } from '../store/project/project';

/** The largest first. Whoever drew an outline has looked at it already. */
const suspects = derived(['pictures'], (project): { id: number; times: number }[] =>
  (readCutting(project)?.recipe?.kind === 'objects' ? cutPictures(project) : [])
    .flatMap((picture) => {
      const regions = regionsOf(project, picture);
      return looksLikeSeveral(regions.map(({ outline }) => outline ?? []))
        .filter(({ index }) => !regions[index].isDrawn)
        .map(({ index, times }) => ({ id: regions[index].id, times }));
    })
    .sort((a, b) => b.times - a.times),
);

export function severalObjects(project: Project): ItemList {
  const excluded = new Set(excludedIds(project));
  const listed = suspects(project).filter(({ id }) => !excluded.has(id));
  return {
    ids: listed.map(({ id }) => id),
    reasons: listed.map(({ times }) => `${times.toFixed(1)} times the usual area`),
  };
}
