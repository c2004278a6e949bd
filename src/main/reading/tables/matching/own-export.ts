// Our own CSV says who gave each class, and reading it back must not make a person's answer out of a run's.
import type { Role } from '../../../../api/labels';

export const isOwnExport = (header: string[]): boolean =>
  header.includes('label') && header.includes('label_source');

/** Our JSON spells `label_source` as `labelSource`. */
export const withExportHeadings = (header: string[]): string[] =>
  header.includes('labelSource')
    ? header.map((heading) => heading.replace(/^(label|truth|class)Source$/, '$1_source'))
    : header;

/** The columns that hold the project's fields. Null for any other table. */
export function fieldsOfExport(header: string[]): { column: number; name: string }[] | null {
  const last = isOwnExport(header)
    ? header.indexOf(header.includes('p_unusual') && header.includes('anomaly') ? 'anomaly' : 'unfamiliar')
    : -1;
  if (last < 0) return null;
  const ours = new Set(header.slice(0, last + 1));
  const nameOf = (heading: string): string => {
    const name = heading.replace(/^field_/, '');
    return ours.has(name) || name.startsWith('p_') ? name : heading;
  };
  // Each question's column has another that says who gave its answers.
  const isSource = (heading: string): boolean =>
    heading.endsWith('_source') && header.indexOf(heading.slice(0, -'_source'.length)) > last;
  const isInSample = (heading: string): boolean => /^(is_)*in_sample$/.test(heading);
  // The time of capture comes last. Straight after the fields it may be one of them, unless one has taken its name.
  const before = header.at(-2) ?? '';
  const endsWithTime =
    /^(capture_)*time$/.test(header.at(-1) ?? '') &&
    (isInSample(before) || isSource(before) || header.slice(0, -1).includes('time'));
  const end = header.length - (endsWithTime ? 1 : 0);
  const fieldsEnd = isInSample(header[end - 1]) ? end - 1 : end;
  return header.flatMap((heading, column) =>
    column > last && column < fieldsEnd && heading && !isSource(heading)
      ? { column, name: nameOf(heading) }
      : [],
  );
}

/** The heading of the column that serves a role. Answers to a spot check are typed under `label`, with no source. */
export function exportColumnFor(role: Role, header: string[], rows: string[][]): string {
  const [label, labelSource, truth, truthSource] = ['label', 'label_source', 'truth', 'truth_source'].map(
    (name) => header.indexOf(name),
  );
  if (role === 'label' || !rows.some((row) => row[truth])) return 'label';
  const wereTyped = rows.some((row) => row[label] && !row[labelSource]);
  return role === 'check' && wereTyped && !rows.some((row) => row[truth] && !row[truthSource])
    ? 'label'
    : 'truth';
}

/** Why a row of an export cannot serve the role that was asked of it. */
export type Unfit = 'machine' | 'not-random';

/** What the class in `column` of a row becomes, when the user asks for `role`. */
export function kindOfRow(
  role: Role,
  header: string[],
  column: number,
  row: string[],
): Role | 'accepted' | 'cluster' | Unfit {
  if (!isOwnExport(header)) return role;
  const heading = header[column];
  const source =
    heading === 'predicted' ? 'predicted' : (row[header.indexOf(`${heading}_source`)] ?? '').toLowerCase();
  if (['accepted', 'predicted', 'cluster'].includes(source)) {
    if (role !== 'label') return 'machine';
    return source === 'cluster' ? 'cluster' : 'accepted';
  }
  if (source === 'check') return role === 'label' && heading === 'truth' ? 'label' : 'check';
  if (role !== 'check') return role;
  // A source survives: truth stays truth, and a label that trained a run is no random check of it.
  if (source === 'truth') return 'truth';
  return source === 'person' ? 'not-random' : 'check';
}

/** Of our export of everyone's answers, only the labels that people gave to this question. Any other table is left as it is. */
export function ofOneQuestion<Table extends { header: string[]; rows: { cells: string[] }[] }>(
  table: Table,
  question: string,
): Table {
  if (table.header.slice(0, 5).join() !== 'path,question,author,class,source') return table;
  return { ...table, rows: table.rows.filter(({ cells }) => cells[1] === question && cells[4] === 'person') };
}
