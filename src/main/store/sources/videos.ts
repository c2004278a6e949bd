// What a project knows of its videos, beyond their frames.
import type { Project } from '../project/project';

const endKey = (checksum: string | null): string => `end of video ${checksum}`;

/** It has no frame at `endsBy` milliseconds, or later. That is a fact about the file's bytes, so no undo takes it back. */
export function rememberVideoEnd(project: Project, checksum: string, endsBy: number): void {
  const key = endKey(checksum);
  project.setSetting(key, Math.min(endsBy, project.setting<number>(key) ?? endsBy));
}

/** Undefined until this frame's video has been read to its end. */
export function videoEndOf(project: Project, item: number): number | undefined {
  const [checksum] = project.column<string | null>('SELECT checksum FROM sources WHERE item = ?', item);
  return project.setting<number>(endKey(checksum));
}

/** The interval of the frames that were last imported from this root, in milliseconds. */
export const latestInterval = (project: Project, root: number): number | undefined =>
  project.column<number>(
    'SELECT -pages FROM sources WHERE root = ? AND pages < 0 ORDER BY item DESC LIMIT 1',
    root,
  )[0];

/** The file of this frame has another stamp and the same bytes, which holds for its other frames too. */
export function restampVideo(project: Project, item: number, stamp: string): void {
  project.run(
    `UPDATE sources SET stamp = ? WHERE missing IS NULL
     AND (root, below, entry, checksum) = (SELECT root, below, entry, checksum FROM sources WHERE item = ?)`,
    stamp,
    item,
  );
}

/** `ids` with the frames last, and in the order in which their videos play. Any other order costs a seek for each. */
export function inPlayingOrder(project: Project, ids: number[]): number[] {
  const frames = project.column<number>(
    'SELECT item FROM json_each(?) CROSS JOIN sources ON item = value WHERE pages < 0 ORDER BY sources.root, below, entry, page',
    JSON.stringify(ids),
  );
  if (frames.length === 0) return ids;
  const isFrame = new Set(frames);
  return [...ids.filter((id) => !isFrame.has(id)), ...frames];
}
