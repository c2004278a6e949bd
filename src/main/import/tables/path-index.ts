import { PathIndex as Index } from '../../reading/tables/matching/path-index';
import { knownItems } from '../../store/items/located-items';
import type { Project } from '../../store/project/project';

export class PathIndex extends Index {
  constructor(project: Project) {
    super(knownItems(project));
  }
}
