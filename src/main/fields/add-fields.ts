import type { FieldReport, FieldSource } from '../../api/fields';
import { LIMITS } from '../../api/limits';
import { counted } from '../../api/wording';
import { UserError } from '../../model/user-error';
import { saveFields } from '../store/fields';
import { listItems } from '../store/items';
import type { Project } from '../store/project';
import { type FoundFields, fieldsByFolders, fieldsByPattern } from './from-paths';
import { fieldsByTable } from './from-table';

const SAMPLE_ROWS = 5;

const tidy = (text: string): string =>
  text
    .normalize('NFC')
    .replace(/\p{Cc}+/gu, ' ')
    .trim();

/** Tidied, and without the fields and items that have no value. */
function withValues({ names, rows }: FoundFields): FoundFields {
  const filled = [...names.keys()].filter((column) => rows.some(({ cells }) => tidy(cells[column] ?? '')));
  const kept = filled.map((column) => tidy(names[column]));
  const long = kept.find(({ length }) => length > LIMITS.classNameLength);
  if (long)
    throw new UserError(`The field name "${long.slice(0, 30)}…" is over the limit of ${LIMITS.classNameLength} characters.`);
  const repeated = kept.find((name, i) => kept.indexOf(name) < i);
  if (repeated) throw new UserError(`Two fields are called "${repeated}". Give each its own name.`);
  return {
    names: kept,
    rows: rows
      .map(({ item, cells }) => ({ item, cells: filled.map((column) => tidy(cells[column] ?? '')) }))
      .filter(({ cells }) => cells.some(Boolean)),
  };
}

/** Finds the fields, and with `apply` also sets them: all or none. An item keeps the values that are not given again. */
export async function addFields(project: Project, source: FieldSource, apply: boolean): Promise<FieldReport> {
  const items = listItems(project);
  if (items.length === 0) throw new UserError('The project has no images yet. Import them first.');
  let found: FoundFields;
  if (source.kind === 'pattern') found = fieldsByPattern(items, source.pattern);
  else if (source.kind === 'folders') found = fieldsByFolders(items, source.names);
  else found = await fieldsByTable(project, source.file, source.pathColumn);
  const warnings = found.warnings ?? [];
  const { names, rows } = withValues(found);
  if (found.names.length === 0) throw new UserError('The table has no column besides its paths. Add one for each field.');
  if (rows.length === 0) throw new UserError(`That gives no image a value. Paths here look like "${items[0].path}".`);
  if (rows.length < items.length)
    warnings.push({ code: 'no-value', message: `${counted(items.length - rows.length, 'image gets', 'images get')} no value.` });
  if (apply) saveFields(project, names, rows);
  const paths = new Map(items.map(({ id, path }) => [id, path]));
  // From all over the collection, because neighbours tend to have the same values.
  const step = Math.ceil(rows.length / SAMPLE_ROWS);
  const sample = rows
    .filter((_, i) => i % step === 0)
    .map(({ item, cells }) => ({ path: paths.get(item) as string, values: cells }));
  return { fields: names, matched: rows.length, sample, warnings };
}
