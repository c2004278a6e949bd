// An item's label and truth are worked out from its answers, and kept in its row because the grid scans them.
import type { Project } from '../project/project';

/** The question that the items' own columns answer. */
export const FIRST_QUESTION = 1;

export const BY_MACHINE = "source IN ('accepted', 'cluster')";

const votesFor = (answer: string): string =>
  `(SELECT count(*) FROM answers WHERE (item, question, role, class) = (${answer}.item, ${answer}.question, ${answer}.role, ${answer}.class)
      AND NOT ${BY_MACHINE})`;

/** Among people the majority wins, and a tie gives nothing. The machine has no vote, so its answer stands only alone. */
const winning = (role: string, columns: string): string =>
  `(SELECT ${columns} FROM answers AS own WHERE (item, question, role) = (items.id, ${FIRST_QUESTION}, '${role}')
      AND NOT EXISTS (SELECT 1 FROM answers AS rival WHERE (item, question, role) = (own.item, own.question, own.role)
        AND class != own.class AND ${votesFor('rival')} >= ${votesFor('own')})
    ORDER BY ${BY_MACHINE} LIMIT 1)`;

const IS_CONFIRMED = `EXISTS (SELECT 1 FROM answers WHERE (item, question, role) = (items.id, ${FIRST_QUESTION}, 'label') AND confirmed)`;

/** For the items that the query `ids` selects. It says whether any of them is or was tested or excluded. */
export function deriveLabels(project: Project, ids: string, values: object): { touchesTests: boolean } {
  const hasTests = (): boolean =>
    project.one(`SELECT 1 FROM items WHERE id IN (${ids}) AND (truth NOT NULL OR excluded)`, values) !== undefined;
  const hadTests = hasTests();
  project.run(
    `UPDATE items SET (label, label_source) = ${winning('label', 'class, source')}, confirmed = ${IS_CONFIRMED},
       (truth, truth_source) = ${winning('truth', "class, iif(source = 'check', 'check', 'truth')")}
     WHERE id IN (${ids})`,
    values,
  );
  return { touchesTests: hadTests || hasTests() };
}
