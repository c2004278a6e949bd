// Which of a project's items show a picture that a run learned from.

import { placesWhere } from '../../../model/numeric/arrays';
import { derived } from '../project/derived';
import type { Project } from '../project/project';
import type { RunArrays } from './run-arrays';
import { readLearnedFrom, readRun, readUncorrected } from './runs';

/** Of a working copy's digest. With 48 bits, a million items and 100,000 labels meet by chance once in 3,000 projects. */
const LETTERS = 8;

const DIGESTS = `SELECT item, substr(digest, 1, ${LETTERS}) AS short FROM copies`;

/** As a model file lists them. */
export const shortDigests = (project: Project, ids: number[]): string[] =>
  project.list(
    `SELECT DISTINCT short AS value FROM (${DIGESTS}) WHERE item IN (SELECT value FROM json_each(?)) ORDER BY 1`,
    JSON.stringify(ids),
  );

/** The items whose label, from a person, the fit was told. */
export const learnedIds = ({ ids, trainingLabels, labelled }: RunArrays): number[] =>
  placesWhere(ids.length, (at) => labelled[at] === 1 && trainingLabels[at] >= 0).map((at) => ids[at]);

/** Null where a model does not say what it learned from. */
export const itemsLearnedFrom = derived(
  ['pictures'],
  (project, run: number): Set<number> | null => {
    const isFitted = readRun(project, run).origin === 'fitted';
    const digests =
      readLearnedFrom(project, run) ??
      (isFitted ? shortDigests(project, learnedIds(readUncorrected(project, run))) : null);
    if (!digests) return null;
    const sql = `SELECT item AS value FROM (${DIGESTS} INDEXED BY copies_by_shape) WHERE short IN (SELECT value FROM json_each(?))`;
    return new Set(digests.length > 0 ? project.list<number>(sql, JSON.stringify(digests)) : []);
  },
  2,
);
