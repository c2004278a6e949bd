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

interface Learned {
  digests: Set<string>;
  /** For each item that has been asked about, whether it shows one of them. */
  verdicts: Map<number, boolean>;
}

const learnedBy = derived(
  ['pictures'],
  (project, run: number): Learned | null => {
    const isFitted = readRun(project, run).origin === 'fitted';
    const digests =
      readLearnedFrom(project, run) ??
      (isFitted ? shortDigests(project, learnedIds(readUncorrected(project, run))) : null);
    return digests && { digests: new Set(digests), verdicts: new Map() };
  },
  2,
);

/** Those of `ids` that show a picture which the run learned from. Null where a model does not say what that was. */
export function itemsLearnedFrom(project: Project, run: number, ids: number[]): Set<number> | null {
  const learned = learnedBy(project, run);
  if (!learned) return null;
  const { digests, verdicts } = learned;
  if (digests.size === 0) return new Set();
  const fresh = JSON.stringify(ids.filter((id) => !verdicts.has(id)));
  const sql = `SELECT json_group_array(json_array(item, short)) FROM (${DIGESTS}) WHERE item IN (SELECT value FROM json_each(?))`;
  const found: [number, string][] = JSON.parse(project.column<string>(sql, fresh)[0]);
  for (const [id, short] of found) verdicts.set(id, digests.has(short));
  return new Set(ids.filter((id) => verdicts.get(id)));
}
