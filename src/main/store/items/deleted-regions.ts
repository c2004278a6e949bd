// The regions that a person deleted, which cutting again must not bring back. Call whatever writes here inside a step.
import type { Box } from '../../../model/regions/outlines';
import type { Project } from '../project/project';

/** Call it before they go. Items that are no regions are passed over. */
export function rememberDeleted(project: Project, ids: readonly number[]): void {
  project.run(
    `INSERT INTO deleted_regions SELECT picture, x, y, w, h, id NOT IN (SELECT item FROM outlines) FROM items
     WHERE id IN (SELECT value FROM json_each(?)) AND picture NOT NULL ON CONFLICT DO UPDATE SET is_tile = excluded.is_tile`,
    JSON.stringify(ids),
  );
}

export const deletedBoxes = (project: Project, picture: number, areTiles: boolean): Box[] =>
  project.all(
    'SELECT x, y, w, h FROM deleted_regions WHERE (item, is_tile) = (?, ?)',
    picture,
    Number(areTiles),
  );

/** For a picture that has been resized by these factors. */
export function resizeDeleted(project: Project, picture: number, across: number, down: number): void {
  const rows = project.all<Box & { isTile: number }>(
    'SELECT x, y, w, h, is_tile AS isTile FROM deleted_regions WHERE item = ?',
    picture,
  );
  project.run('DELETE FROM deleted_regions WHERE item = ?', picture);
  for (const { x, y, w, h, isTile } of rows)
    project.run(
      'INSERT INTO deleted_regions VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING',
      picture,
      ...[x * across, y * down, w * across, h * down].map(Math.round),
      isTile,
    );
}
