// The matrices that came from tables. A unit's source has its name where a picture's has its entry in an archive.
import type { WorkingCopy } from '../../formats/working-copy';
import type { Project } from '../project/project';
import type { Absence, Origin } from './sources';

/** Any other matrix is a page of an array. */
export const isUnit = ({ encoding, pages }: Pick<Origin, 'encoding' | 'pages'>): boolean =>
  encoding === 'float64' && pages === 0;

export interface StoredMatrix extends WorkingCopy {
  item: number;
  root: number;
  /** '' for a page of an array. */
  name: string;
  missing: Absence | null;
  hasAnswers: number;
}

export const storedMatrices = (project: Project): StoredMatrix[] =>
  project.all(
    `SELECT item, root, iif(pages = 0, entry, '') AS name, missing, encoding, rows, cols, channels, data,
       EXISTS (SELECT 1 FROM answers WHERE answers.item = sources.item) AS hasAnswers
     FROM sources JOIN copies USING (item) ORDER BY item`,
  );

/** Call it inside a step. */
export function resizeSource(project: Project, item: number, size: { width: number; height: number }): void {
  project.run('UPDATE sources SET width = :width, height = :height WHERE item = :item', { ...size, item });
}
