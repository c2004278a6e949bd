// Counts the work in a recovered project, over every question and author.
import type { Recovery } from '../../../api/projects';
import { BY_MACHINE } from '../answers/derived-labels';
import type { Project } from '../project/project';

/** A person's answers: labels, test answers, spot checks and verdicts. */
export const BY_PEOPLE = `answers WHERE NOT ${BY_MACHINE}`;

export const labelsOn = (project: Project, items: number[]): number =>
  project.column<number>(
    `SELECT count(*) FROM ${BY_PEOPLE} AND item IN (SELECT value FROM json_each(?))`,
    JSON.stringify(items),
  )[0];

export const labelsByQuestion = (project: Project): Recovery['questions'] =>
  project.all(
    `SELECT name, ifnull(labels, 0) AS labels FROM questions
     LEFT JOIN (SELECT question, count(*) AS labels FROM ${BY_PEOPLE} GROUP BY question) ON question = id ORDER BY id`,
  );

/** The items that are not excluded, and have somebody's label for some question. */
export const labelledItems = (project: Project): number =>
  project.column<number>(
    `SELECT count(*) FROM items WHERE NOT excluded AND cut IS NULL
     AND id IN (SELECT item FROM answers WHERE role != 'truth' AND source != 'accepted')`,
  )[0];
