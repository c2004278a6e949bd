// Each copy of a project's file has an id, which is the origin of the answers that are given in it. A file cannot see
// itself being copied, so it takes a new id when it is first answered in somewhere else. The ids that it has had are
// its lineage. That is a fact about the file and not the user's work, so undo leaves it alone.
import { randomBytes, randomUUID } from 'node:crypto';
import { statSync } from 'node:fs';
import { z } from 'zod';
import { readPreference, writePreference } from '../../home/preferences';
import { realPath } from '../../home/real-path';
import type { Project } from '../project/project';
import { knownCopies } from './colleagues';

interface Place {
  /** Two people's files can have the same path, on two computers. */
  installation: string;
  file: string;
  inode: string;
}

export interface Copy {
  id: number;
  /** Of the latest answer that was given in it, as far as this file knows. Clearing an answer does not lower it. */
  lastTime: number;
  place?: Place;
  /** The one that its user chose in it. A name that came with the file is not theirs. */
  name?: string;
  /** It stands for all that was answered before format 4. */
  isLegacy?: boolean;
  /** The legacy copy that it carries on. */
  upgradeOf?: number;
}

/** The last is the file itself. */
export const lineageOf = (project: Project): Copy[] => project.setting<Copy[]>('lineage') ?? [];

function installationId(): string {
  const read = (): string | undefined => readPreference('installation', z.string());
  if (read() === undefined) writePreference('installation', randomUUID());
  return read() ?? '';
}

/** With the time of birth, because a disk gives a deleted file's number to the next. */
function inodeOf(file: string): string | undefined {
  const stats = statSync(file, { bigint: true, throwIfNoEntry: false });
  return stats && `${stats.ino} ${stats.birthtimeMs}`;
}

const places = new WeakMap<Project, Place>();

function placeOf(project: Project): Place {
  const place = places.get(project) ?? {
    installation: installationId(),
    file: realPath(project.file),
    inode: inodeOf(project.file) ?? '',
  };
  places.set(project, place);
  return place;
}

/** A file that a backup or a syncing program has replaced keeps its path. One that was moved or renamed keeps its inode. */
function isAt({ place: was }: Copy, now: Place): boolean {
  if (was?.installation !== now.installation) return false;
  return was.file === now.file || (was.inode === now.inode && (inodeOf(was.file) ?? now.inode) === now.inode);
}

/** Whether this file is that copy itself, and not one that was made from it. */
export const isTheCopy = (project: Project, copy: Copy): boolean => isAt(copy, placeOf(project));

function saveOwnCopy(project: Project, copy: Copy): Copy {
  project.setSetting('lineage', [...lineageOf(project).filter(({ id }) => id !== copy.id), copy]);
  return copy;
}

/** This file's own entry, which is made if it has none yet. A copy that was sent away and put back takes up its old id. */
export function claimCopy(project: Project): Copy {
  const lineage = lineageOf(project);
  const place = placeOf(project);
  const last = lineage.at(-1);
  if (last && isAt(last, place)) {
    const hasMoved = last.place?.file !== place.file || last.place.inode !== place.inode;
    return hasMoved ? saveOwnCopy(project, { ...last, place }) : last;
  }
  // No trigger sees this setting, and the safety copy must not be without it.
  project.run("INSERT OR REPLACE INTO chunks VALUES ('settings', 0, random() >> 12)");
  const known = knownCopies(project);
  const earlier = lineage.find((copy) => isAt(copy, place) && !known[copy.id]?.author);
  const id = randomBytes(6).readUIntBE(0, 6);
  const upgraded = last?.isLegacy ? { upgradeOf: last.id, name: last.name } : {};
  const lastTime = last?.lastTime ?? 0;
  return saveOwnCopy(project, earlier ? { ...earlier, place } : { id, lastTime, place, ...upgraded });
}

export function nameOwnCopy(project: Project, name: string): void {
  saveOwnCopy(project, { ...claimCopy(project), name });
}

export interface Stamp {
  origin: number;
  time: number;
}

/** For an answer that is being given. It is never earlier than the one before, even where a clock is behind. */
export function stampAnswer(project: Project): Stamp {
  const copy = claimCopy(project);
  const now = Date.now();
  const time = now < copy.lastTime ? copy.lastTime + 1 : now;
  if (time !== copy.lastTime) saveOwnCopy(project, { ...copy, lastTime: time });
  return { origin: copy.id, time };
}
