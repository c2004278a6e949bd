import type { FieldReport, FieldSource } from '../../api/fields';
import { UserError } from '../../model/user-error';
import { realPath } from '../home/real-path';
import { Assumptions } from '../reading/assumptions';
import { edit } from '../store/history/writer';
import { pathsAfter, saveFields } from '../store/items/fields';
import { nounIn } from '../store/items/unit';
import type { Project } from '../store/project/project';
import { rememberTable } from '../store/sources/sources';
import { withValues } from './found-fields';
import { fieldsByPaths } from './from-paths';
import { fieldsByTable } from './from-table';
import { rememberSource } from './path-rules';

const SAMPLE_ROWS = 5;

/** Finds the fields, and with `apply` also sets them: all or none. An item keeps the values that are not given again. */
export async function addFields(project: Project, source: FieldSource, apply: boolean): Promise<FieldReport> {
  const items = pathsAfter(project, 0);
  if (items.length === 0) throw new UserError('The project has no images yet. Import them first.');
  const assumptions = new Assumptions(source.kind === 'table' ? source.assume : {});
  const found =
    source.kind === 'table'
      ? await fieldsByTable(project, source.file, source.pathColumn, assumptions)
      : fieldsByPaths(items, source);
  const warnings = [...(found.warnings ?? []), ...assumptions.warnings];
  const { names, rows } = withValues(found);
  if (found.names.length === 0)
    throw new UserError('The table has no column besides its paths. Add one for each field.');
  const noun = nounIn(project);
  if (rows.length === 0)
    throw new UserError(`That gives no ${noun.one} a value. Paths here look like "${items[0].path}".`);
  if (rows.length < items.length)
    warnings.push({
      code: 'no-value',
      message: `There is no value for ${noun.count(items.length - rows.length)}.`,
    });
  if (apply) {
    edit(project, names.length === 1 ? `set the field “${names[0]}”` : `set ${names.length} fields`, () => {
      if (source.kind === 'table') rememberTable(project, realPath(source.file));
      saveFields(project, names, rows);
      rememberSource(project, source, names, items[items.length - 1].id);
    });
  }
  const paths = new Map(items.map(({ id, path }) => [id, path]));
  // From all over the collection, because neighbours tend to have the same values.
  const step = Math.ceil(rows.length / SAMPLE_ROWS);
  const sample = rows
    .filter((_, i) => i % step === 0)
    .map(({ item, cells }) => ({ path: paths.get(item) as string, values: cells }));
  return { fields: names, matched: rows.length, sample, assumptions: assumptions.made, warnings };
}
