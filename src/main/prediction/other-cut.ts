// A model knows one kind of item: whole pictures, objects, or tiles of one size.

import type { Cutting } from '../../api/regions';
import type { Warning } from '../../api/warnings';
import { number } from '../../api/wording';
import { countCut, readCutting } from '../store/items/regions';
import type { Project } from '../store/project/project';

const WHOLE = 'whole pictures';

/** Annotations and boxes drawn by hand have no recipe. */
const regionsMadeBy = (recipe: Cutting['recipe']): string =>
  recipe?.kind === 'tiles' ? `tiles of ${number(recipe.side)} pixels` : 'objects';

/** `learned` is how the model's own pictures were cut. */
export function warningsOfCut(project: Project, learned: Cutting | undefined): Warning[] {
  if (cutsInto(project, learned)) return [];
  const isWhole = countCut(project) === 0;
  const known = learned ? regionsMadeBy(learned.recipe) : WHOLE;
  const given = isWhole ? WHOLE : regionsMadeBy(readCutting(project)?.recipe);
  if (known === given) return [];
  const remedy = learned?.recipe
    ? 'Make the pictures whole and apply it again, and it will cut them in its own way.'
    : 'Check some of them before you rely on them.';
  const message = `The model learned from ${known}, and this project has ${given}, so its predictions may mean little. ${remedy}`;
  return [{ code: 'other-regions', message }];
}

/** The model cuts whole pictures by itself, where it can. */
export const cutsInto = (project: Project, learned: Cutting | undefined): string | null =>
  countCut(project) === 0 && learned?.recipe ? regionsMadeBy(learned.recipe) : null;
