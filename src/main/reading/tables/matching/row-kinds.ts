// Rows that the table itself marks as no one's label.
import type { AssumptionName } from '../../../../api/assumptions';
import { counted } from '../../../../api/wording';
import type { Assumptions } from '../../assumptions';
import { headed } from '../headings';
import type { MatchedTable } from './matched-table';
import { isOwnExport } from './own-export';

const YES = /^(1([.,]0+)?|true|yes|y)$/i;
const NO = /^(0([.,]0+)?|false|no|n)$/i;

/** Each mark is a kind of heading, and what stands under it. */
const KINDS: { name: AssumptionName; meaning: string; marks: [(heading: string) => boolean, RegExp][] }[] = [
  {
    name: 'machine-rows',
    meaning: 'a machine’s guess, or as not confirmed',
    marks: [
      [
        headed(
          /(^| )(status|state|method|source|origin|provenance|(classified|labell?ed|annotated|identified) by|annotator)$/,
        ),
        /^(predict(ed|ions?)|machine|model|auto(matic|mated)?|ai|ml|computer vision|pseudo([ _-]?label)?|dubious|rejected|un(verified|validated|confirmed|reviewed))$/i,
      ],
      [headed(/^(is |human |expert |manually )?(verified|validated|reviewed|confirmed|checked)$/), NO],
      [headed(/^is (predicted|prediction|machine|auto|pseudo( label)?)$/), YES],
    ],
  },
  {
    name: 'absent-rows',
    meaning: 'a class that is absent',
    marks: [
      [headed(/^(confidence|(is )?present|presence)$/), NO],
      [headed(/(^| )(status|presence|present)$/), /^(absent|not (present|detected))$/i],
      [headed(/^(is )?(absent|negative)$/), YES],
    ],
  },
];

/** `labels` are the columns that hold the classes, whose cells are never marks. */
export function withoutMarkedRows(
  table: MatchedTable,
  labels: number[],
  assumptions: Assumptions,
): MatchedTable {
  let { rows } = table;
  for (const { name, meaning, marks } of isOwnExport(table.header) ? [] : KINDS) {
    const tests = table.header.flatMap((heading, column) =>
      marks.flatMap(([isHeaded, mark]) =>
        isHeaded(heading) && !labels.includes(column) ? { heading, column, mark } : [],
      ),
    );
    const markOf = (cells: string[]): (typeof tests)[number] | undefined =>
      tests.find(({ column, mark }) => mark.test(cells[column] ?? ''));
    const marked = rows.filter(
      ({ cells, match }) => match && labels.some((column) => cells[column]) && markOf(cells),
    );
    if (marked.length === 0) continue;
    const { heading, column } = markOf(marked[0].cells) as (typeof tests)[number];
    const reason = `${counted(marked.length, 'row is', 'rows are')} marked as ${meaning}: row ${marked[0].row} has "${marked[0].cells[column]}" under "${heading}".`;
    if (
      assumptions.decide(name, reason, { skip: 'leave those rows out', read: 'read them like any other' }) ===
      'skip'
    )
      rows = rows.filter(({ cells }) => !markOf(cells));
  }
  return { ...table, rows };
}
