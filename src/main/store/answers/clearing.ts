// Takes away the answer that the grid shows for an item: a person's label, or else a spot check and a run's label.
import type { Cleared } from '../../../api/questions';
import { counted } from '../../../api/wording';
import { edit } from '../history/writer';
import { markedTable } from '../items/items';
import type { Project } from '../project/project';

const CHOSEN = 'IN (SELECT value FROM json_each(:ids))';
const IS_LABEL = "role != 'truth'";
const IS_CHECK = "source = 'check'";

/** Withheld truth is not shown there, so it stays. */
export function clearAnswers(project: Project, ids: number[], everyones: boolean): Cleared {
  const labelled = new Set(
    project.list<number>(
      `SELECT id AS value FROM ${markedTable(project)} WHERE label_source = 'person' AND id ${CHOSEN}`,
      { ids: JSON.stringify(ids) },
    ),
  );
  const values = {
    ids: JSON.stringify(ids),
    unlabelled: JSON.stringify(ids.filter((id) => !labelled.has(id))),
  };
  const shown = `FROM answers WHERE item ${CHOSEN} AND question = ${project.question}
    AND (${IS_LABEL} OR (${IS_CHECK} AND item IN (SELECT value FROM json_each(:unlabelled))))`;
  const going = everyones ? shown : `${shown} AND author = ''`;
  const countItems = (answers: string): number =>
    project.column<number>(`SELECT count(DISTINCT item) ${answers}`, values)[0];
  return edit(project, `clear the label of ${counted(ids.length, 'item')}`, () => {
    const labels = countItems(`${going} AND ${IS_LABEL}`);
    const checks = countItems(`${going} AND ${IS_CHECK}`);
    project.run(`DELETE ${going}`, values);
    const colleagues = project.column<string>(`SELECT DISTINCT author ${shown} ORDER BY author`, values);
    return { labels, checks, left: countItems(shown), colleagues };
  });
}
