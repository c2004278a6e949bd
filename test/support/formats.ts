import { randomUUID } from 'node:crypto';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { losslessPixels, withChannels } from '../../src/main/formats/working-copy';
import { type Decoded, decodePages } from '../../src/main/reading/decode/files';
import type { Levels } from '../../src/main/reading/levels';
import { edit } from '../../src/main/store/history/writer';
import { readCopy } from '../../src/main/store/items/items';
import { Project } from '../../src/main/store/project/project';
import { range } from '../../src/model/numeric/arrays';
import { scratchFolder } from './files';
import { listItems } from './items';

/** A project whose items have paths and nothing else. */
export function projectOfPaths(paths: string[]) {
  const project = Project.open(join(scratchFolder(), 'paths.skewmix'), true);
  onTestFinished(() => project.close());
  edit(project, 'set up', () => {
    project.run("INSERT INTO roots (id, name, location, replaced) VALUES (1, 'root', '/root', 0)");
    for (const path of paths) {
      const item = project.run('INSERT INTO items (path) VALUES (?)', path);
      const columns = 'item, root, below, entry, page, pages, stamp, width, height';
      project.run(`INSERT INTO sources (${columns}) VALUES (?, 1, ?, '', 0, 0, '', 1, 1)`, item, path);
    }
  });
  return project;
}

/** Every page of a file, decoded in this process. */
export async function decodeFile(file: string, rules: Levels = {}, mostPages = Infinity) {
  const levels: Levels = { arrays: 'by-shape', final: true, ...rules };
  const ref = { file, entry: '', bytes: statSync(file).size, stamp: randomUUID() };
  const [whole] = await decodePages([ref], levels);
  return 'pages' in whole
    ? decodePages(
        range(Math.min(whole.pages, mostPages)).map((page) => ({ ...ref, page })),
        levels,
      )
    : [whole];
}

export function pixelsOf(decoded: Decoded) {
  if (!('copy' in decoded)) throw new Error(JSON.stringify(decoded));
  return losslessPixels(decoded.copy);
}

/** Each item's grey values, by its path. */
export const greysOf = (project: Project) =>
  Object.fromEntries(
    listItems(project).map(({ id, path }) => [
      path,
      [...withChannels(losslessPixels(readCopy(project, id)), 1).data],
    ]),
  );
