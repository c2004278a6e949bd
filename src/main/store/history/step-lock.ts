// Tells a step that is still being written from one whose process has died. The writer locks an empty file beside the
// project, and the system lets go of that lock however the process ends. SQLite is used only for its portable locks.
import { existsSync, realpathSync, rmSync } from 'node:fs';
import Database from 'better-sqlite3';
import type { Project } from '../project/project';
import { lastIdOf } from './recording';

export interface Lock {
  release(): void;
}

const lockFile = (project: Project, step: number): string => `${realpathSync(project.file)}-step-${step}`;

export function lockStep(project: Project, step: number): Lock {
  const file = lockFile(project, step);
  const db = new Database(file, { timeout: 0 });
  try {
    db.pragma('journal_mode = MEMORY');
    db.exec('BEGIN EXCLUSIVE');
  } catch (error) {
    db.close();
    throw error;
  }
  return {
    release() {
      if (!db.open) return;
      db.close();
      rmSync(file, { force: true });
    },
  };
}

/** A writer that was killed in its first write left its file and no step. A live one has the project locked until then. */
export function clearStrayLock(project: Project): void {
  const next = (): number => lastIdOf(project, 'steps') + 1;
  if (existsSync(lockFile(project, next()))) project.write(() => isBeingWritten(project, next()));
}

/** It also clears away the file that a dead writer left. */
export function isBeingWritten(project: Project, step: number): boolean {
  if (!existsSync(lockFile(project, step))) return false;
  try {
    lockStep(project, step).release();
    return false;
  } catch (error) {
    // In a folder that cannot be written, the step can be neither written nor settled.
    return (error as { code?: string }).code?.startsWith('SQLITE_BUSY') ?? false;
  }
}
