// The time of capture. The field `date` has only its day, and stays so for the programs that read it.
import type { Project } from '../store/project/project';
import { captureTimesOfDay, hasCaptureTimes } from '../store/sources/sources';

export interface Timed {
  /** Like `2024-05-17 09:30:00`, with any fraction of a second. Left out where no item in the project has one. */
  time?: string | null;
}

export function* withTimes<Row extends { id: number }>(
  project: Project,
  chunks: Iterable<Row[]>,
): Generator<(Row & Timed)[]> {
  const isTimed = hasCaptureTimes(project);
  for (const rows of chunks) {
    const ids = isTimed ? rows.map(({ id }) => id) : [];
    for (const [i, time] of captureTimesOfDay(project, ids).entries()) Object.assign(rows[i], { time });
    yield rows;
  }
}
