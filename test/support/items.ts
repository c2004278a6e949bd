import { itemChunks } from '../../src/main/store/items/items';
import type { Project } from '../../src/main/store/project/project';
import { TRACKED_TABLES } from '../../src/main/store/project/tracked-tables';

export const listItems = (project: Project) => [...itemChunks(project)].flat();

/** Every row of the user's work, and the version of the pictures. A stamp or checksum may change without a step. */
export const everything = (project: Project) =>
  Object.fromEntries(
    TRACKED_TABLES.map(({ name, key, only }) => [
      name,
      project
        .all<Record<string, unknown>>(`SELECT * FROM ${name} ORDER BY ${key}`)
        .filter((row) => only?.includes(row[key[0]] as string) ?? true)
        .map(({ stamp, checksum, ...row }) => row),
    ]),
  );
