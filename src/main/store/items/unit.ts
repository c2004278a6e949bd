import { caseNoun } from '../../../api/cases';
import { type Noun, nounOf, type Unit } from '../../../api/nouns';
import type { Project } from '../project/project';
import { hasImages, itemCount } from './items';
import { readCutting } from './regions';

/** What the project's items are called. */
export function unitOf(project: Project): Unit {
  if (project.cases) return caseNoun(project.cases.read().rule);
  const cutting = readCutting(project);
  if (cutting) return cutting.recipe?.kind === 'tiles' ? 'tile' : 'object';
  return hasImages(project) || itemCount(project) === 0 ? 'image' : 'matrix';
}

export const nounIn = (project: Project): Noun => nounOf(unitOf(project));
