import { itemChunks } from '../../src/main/store/items/items';
import type { Project } from '../../src/main/store/project/project';

export const listItems = (project: Project) => [...itemChunks(project)].flat();
