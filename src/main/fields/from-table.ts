import type { Warning } from '../../api/warnings';
import { counted } from '../../api/wording';
import { groupBy } from '../../model/numeric/arrays';
import type { Assumptions } from '../reading/assumptions';
import { readTableColumns } from '../reading/tables/matching/matched-table';
import { tidyValues } from '../reading/tables/tidy-values';
import { knownItems } from '../store/items/located-items';
import type { Project } from '../store/project/project';
import type { FoundFields } from './found-fields';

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
    isOwnExport,
    warnings: read,
  } = await readTableColumns(knownItems(project), file, pathColumn, assumptions);
  if (!isOwnExport) tidyValues(headings, rows, assumptions);
  const disputes = headings.map(() => 0);
  const merged = [...groupBy(rows, ({ item }) => item)].map(([item, own]) => ({
    item,
    cells: headings.map((_, column) => {
      const values = new Set(own.map(({ cells }) => cells[column]).filter(Boolean));
      if (values.size > 1) disputes[column]++;
      return values.size === 1 ? [...values][0] : '';
    }),
  }));
  const warnings: Warning[] = [...read];
  if (unmatched > 0)
    warnings.push({
      code: 'unmatched-rows',
      message: `${counted(unmatched, 'row matches', 'rows match')} no image.`,
    });
  for (const [column, count] of disputes.entries()) {
    const message = `Rows disagree on “${headings[column]}” for ${counted(count, 'image')}, so it was left as it was there.`;
    if (count > 0) warnings.push({ code: 'conflicting-rows', message });
  }
  return { names: headings, rows: merged, warnings };
}
