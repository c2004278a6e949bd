import { join } from 'node:path';
import { UserError } from '../../model/user-error';
import type { Project } from './project';
import type { WorkingCopy } from './working-copy';

/** Where an item was read from, and what came of it. */
export interface Origin {
  file: string;
  entry: string;
  page: number;
  pages: number;
  stamp: string;
  encoding: WorkingCopy['encoding'];
  digest: string;
}

export function readOrigin(project: Project, item: number): Origin {
  const row = project.one<Omit<Origin, 'file'> & { location: string; below: string }>(
    `SELECT location, below, entry, page, pages, stamp, encoding, digest
     FROM sources JOIN roots ON roots.id = root JOIN copies USING (item) WHERE item = ?`,
    item,
  );
  if (!row) throw new UserError('That item is not in this project.');
  const { location, below, ...origin } = row;
  return { ...origin, file: join(location, below) };
}
