// The cases of which a person has said only that some item shows a class.

import { looseAnswersByCase, standingClass } from '../store/cases/marks';
import type { Cases } from '../store/project/case-view';
import type { Project } from '../store/project/project';

export interface Sighting {
  classId: number;
  /** The ids of the items that may be the one. */
  candidates: number[];
  /** Otherwise it comes from a cluster that was named. */
  isPersons: boolean;
}

/** A longer case is looked through at even steps. */
const MOST_CANDIDATES = 50;

/** Leaves out the cases in which an item has that label itself. */
export function readSightings(
  project: Project,
  cases: Cases,
  isFree: (id: number) => boolean,
  labelOf: (id: number) => number,
): Sighting[] {
  return [...looseAnswersByCase(project, cases)].flatMap(([place, all]) => {
    const taught = all.filter(({ role, source }) => role !== 'truth' && source !== 'accepted');
    const byPeople = taught.filter(({ source }) => source === 'person');
    const isTested = all.some(({ role }) => role === 'truth');
    const classId = standingClass(byPeople.length > 0 || isTested ? byPeople : taught);
    if (place < 0 || classId === null || cases.members[place].some((id) => labelOf(id) === classId))
      return [];
    const given = new Set(taught.flatMap((answer) => (answer.classId === classId ? answer.items : [])));
    const free = cases.members[place].filter((id) => given.has(id) && isFree(id));
    const step = Math.ceil(free.length / MOST_CANDIDATES);
    const candidates = free.filter((_, i) => i % step === 0);
    return candidates.length > 0 ? { classId, candidates, isPersons: byPeople.length > 0 } : [];
  });
}
