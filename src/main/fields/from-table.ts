import type { Warning } from '../../api/warnings';
import { counted } from '../../api/wording';
import { groupBy } from '../../model/numeric/arrays';
import type { Assumptions } from '../reading/assumptions';
import { readTableColumns, type TableColumns } from '../reading/tables/matching/matched-table';
import { tidyValues } from '../reading/tables/tidy-values';
import { knownSets } from '../store/items/known-sets';
import { nounIn } from '../store/items/unit';
import type { Project } from '../store/project/project';
import type { FoundFields } from './found-fields';

/** A row of an item's own stands before that of its video, wherever it has a value. */
function ofItems(rows: TableColumns['rows']): FoundFields['rows'] {
  const own = rows.flatMap(({ item, cells }) => (item.members ? [] : { item: item.id, cells }));
  if (own.length === rows.length) return own;
  const cellsOf = new Map<number, string[]>();
  for (const { item, cells } of rows) for (const id of item.members ?? []) cellsOf.set(id, cells);
  for (const { item, cells } of own)
    cellsOf.set(
      item,
      cells.map((cell, column) => cell || (cellsOf.get(item)?.[column] ?? '')),
    );
  return [...cellsOf].map(([item, cells]) => ({ item, cells }));
}

/** Every column but the paths'. Where an item has several rows that disagree on a column, it gets no value there. */
export async function fieldsByTable(
  project: Project,
  file: string,
  pathColumn: string | undefined,
  assumptions: Assumptions,
): Promise<FoundFields> {
  const {
    headings,
    rows,
    unmatched,
    joinedOn,
    isOwnExport,
    warnings: read,
  } = await readTableColumns(knownSets(project, 'fields'), file, pathColumn, assumptions);
  if (!isOwnExport) tidyValues(headings, rows, assumptions);
  const disputes = headings.map((): string[] => []);
  const merged = [...groupBy(rows, ({ item }) => item.id).values()].map((own) => ({
    item: own[0].item,
    cells: headings.map((_, column) => {
      const values = new Set(own.map(({ cells }) => cells[column]).filter(Boolean));
      if (values.size > 1) disputes[column].push(own[0].item.path);
      return values.size === 1 ? [...values][0] : '';
    }),
  }));
  const noun = nounIn(project);
  const warnings: Warning[] = [...read];
  if (unmatched.length > 0)
    warnings.push({
      code: 'unmatched-rows',
      message: `${counted(unmatched.length, 'row matches', 'rows match')} no ${noun.one}${joinedOn ? `, beginning with row ${unmatched[0].row}: ${unmatched[0].cell}` : ''}.`,
    });
  for (const [column, names] of disputes.entries()) {
    const where = joinedOn
      ? `${counted(names.length, 'value')} of “${joinedOn}”, beginning with ${names[0]}`
      : noun.count(names.length);
    const message = `Rows disagree on “${headings[column]}” for ${where}, so it was left as it was there.`;
    if (names.length > 0) warnings.push({ code: 'conflicting-rows', message });
  }
  return { names: headings, rows: ofItems(merged), warnings };
}
