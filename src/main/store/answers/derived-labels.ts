// An item's label and truth are worked out from its answers, and kept in a row because the grid scans them.
import { FIRST_QUESTION, type Project } from '../project/project';

export const BY_MACHINE = "source IN ('accepted', 'cluster')";

/**
 * An answer is loose where it was given for a case, and says only that some item of it shows more than the background.
 * It is then no item's label.
 */
export const isLoose = (answer: string): string =>
  `(${answer}.of_case NOT NULL AND ifnull(${answer}.class != (SELECT background FROM questions WHERE id = ${answer}.question), 0))`;

/** To follow FROM, and to be followed by further conditions. */
export const looseAnswers = ({ question }: Project): string =>
  `answers INDEXED BY answers_of_cases WHERE of_case NOT NULL AND question = ${question} AND ${isLoose('answers')}`;

const votesFor = (answer: string): string =>
  `(SELECT count(*) FROM answers WHERE (item, question, role, class) = (${answer}.item, ${answer}.question, ${answer}.role, ${answer}.class)
      AND NOT ${BY_MACHINE} AND NOT ${isLoose('answers')})`;

/**
 * The user's own verdict stands, and after it their colleagues'. Among those, or among labels, the majority of people
 * wins and a tie gives nothing. The machine has no vote, so its answer stands only alone. `key` is an item and a question.
 */
const winning = (key: string, roles: string, columns: string): string =>
  `(SELECT ${columns} FROM answers AS own WHERE (item, question) = (${key}) AND role IN (${roles}) AND NOT ${isLoose('own')}
      AND ((role, author) = ('verdict', '') OR NOT EXISTS (SELECT 1 FROM answers AS rival WHERE (item, question, role) = (own.item, own.question, own.role)
        AND class != own.class AND NOT ${isLoose('rival')} AND ${votesFor('rival')} >= ${votesFor('own')}))
    ORDER BY role != 'verdict', ${BY_MACHINE}, author != '' LIMIT 1)`;

const derivedFor = (key: string): string =>
  `(label, label_source) = ${winning(key, "'label', 'verdict'", 'class, source')},
   confirmed = EXISTS (SELECT 1 FROM answers WHERE (item, question) = (${key}) AND role != 'truth' AND confirmed),
   (truth, truth_source) = ${winning(key, "'truth'", "class, iif(source = 'check', 'check', 'truth')")}`;

/** For the items that the query `ids` selects. It says whether any of them is or was tested or excluded. */
export function deriveLabels(project: Project, ids: string, values: object): { touchesTests: boolean } {
  const hasOthers =
    project.one(
      `SELECT 1 FROM questions WHERE id != ${FIRST_QUESTION} UNION ALL SELECT 1 FROM other_labels LIMIT 1`,
    ) !== undefined;
  const hasTests = (): boolean =>
    project.one(`SELECT 1 FROM items WHERE id IN (${ids}) AND (truth NOT NULL OR excluded)`, values) !==
      undefined ||
    (hasOthers &&
      project.one(`SELECT 1 FROM other_labels WHERE item IN (${ids}) AND truth NOT NULL`, values) !==
        undefined);
  const hadTests = hasTests();
  project.run(`UPDATE items SET ${derivedFor(`items.id, ${FIRST_QUESTION}`)} WHERE id IN (${ids})`, values);
  if (hasOthers)
    for (const sql of [
      `DELETE FROM other_labels WHERE item IN (${ids})`,
      `INSERT INTO other_labels (item, question) SELECT DISTINCT item, question FROM answers WHERE item IN (${ids}) AND question != ${FIRST_QUESTION}`,
      `UPDATE other_labels SET ${derivedFor('other_labels.item, other_labels.question')} WHERE item IN (${ids})`,
    ])
      project.run(sql, values);
  return { touchesTests: hadTests || hasTests() };
}
