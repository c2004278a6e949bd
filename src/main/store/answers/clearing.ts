// Takes away the answer that a list shows for an item.
import type { Role } from '../../../api/labels';
import type { Cleared } from '../../../api/questions';
import { counted } from '../../../api/wording';
import { edit } from '../history/writer';
import { markedTable } from '../items/items';
import { idsOfItems, itemsOf } from '../project/case-view';
import type { Project } from '../project/project';

const CHOSEN = 'IN (SELECT value FROM json_each(:ids))';

/** An ordinary list shows a person's label, and only where there is none the spot check. It never shows withheld truth. */
const shownChecks = (project: Project, ids: string): [item: number, question: number][] =>
  itemsOf(
    project,
    project.list<number>(
      `SELECT id AS value FROM ${markedTable(project)}
       WHERE truth_source = 'check' AND label_source IS NOT 'person' AND id ${CHOSEN}`,
      { ids },
    ),
  ).map((item) => [item, project.question]);

const SHOWN_LABELS = `role != 'truth' OR (item, question) IN (SELECT value ->> 0, value ->> 1 FROM json_each(:checks))`;

/** `questions` are views of one project. Colleagues' answers go only with `everyones`. */
export function clearAnswers(questions: Project[], items: number[], as: Role, everyones: boolean): Cleared {
  const [project] = questions;
  return edit(project, `clear the ${as} of ${counted(items.length, 'item')}`, () => {
    const ids = JSON.stringify(itemsOf(project, items));
    const values = { ids, checks: JSON.stringify(questions.flatMap((asking) => shownChecks(asking, ids))) };
    const shown = `FROM answers WHERE item ${CHOSEN} AND question IN (${questions.map(({ question }) => question)})
      AND (${as === 'label' ? SHOWN_LABELS : "role = 'truth'"})`;
    const going = everyones ? shown : `${shown} AND author = ''`;
    const count = (from: string): number =>
      idsOfItems(project, project.list(`SELECT DISTINCT item AS value ${from}`, values)).length;
    const cleared = count(going);
    const checks = count(`${going} AND source = 'check'`);
    project.run(`DELETE ${going}`, values);
    const colleagues = project.column<string>(`SELECT DISTINCT author ${shown}`, values);
    return { cleared, checks, left: count(shown), colleagues };
  });
}
