import { itemChunks } from '../../src/main/store/items';
import type { Project } from '../../src/main/store/project';

export const listItems = (project: Project) => [...itemChunks(project)].flat();
