import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { causeOf } from '../../../api/errors';
import type { TableReport } from '../../../api/imports';
import type { Role } from '../../../api/labels';
import { LIMITS } from '../../../api/limits';
import { groupBy } from '../../../model/numeric/arrays';
import { UserError } from '../../../model/user-error';
import { classNames, naturalOrder, tidyClassName } from '../../store/classes';
import { listItems, personLabel } from '../../store/items';
import { assignNames } from '../../store/labels';
import type { Project } from '../../store/project';
import { itemPath } from '../item-paths';
import { mayBeArray, readArray } from '../readers/numeric-array';
import { readingsOf } from './cells';
import { type Join, joinByPath, joinVector } from './join';
import { PathIndex } from './path-index';

interface SourceRow {
  id: number;
  path: string;
  location: string;
  below: string;
  entry: string;
  page: number;
  pages: number;
}

async function joinTable(project: Project, file: string, role: Role): Promise<Join> {
  const stats = await stat(file);
  if (!stats.isFile()) throw new Error('it is not a file');
  if (stats.size > LIMITS.tableBytes) throw new Error(`it is larger than the limit of ${LIMITS.tableBytes / 1e6} MB`);
  const bytes = await readFile(file);
  const items = project
    .all<SourceRow>(
      'SELECT items.id, path, location, below, entry, page, pages FROM items JOIN sources ON item = items.id JOIN roots ON roots.id = root ORDER BY items.id',
    )
    .map((row) => ({ ...row, location: itemPath(row.location, row, row.page, row.pages) }));
  if (items.length === 0) throw new Error('the project has no items yet; import them first');
  if (!mayBeArray(bytes)) return joinByPath(await readingsOf(file, bytes), new PathIndex(items), role, items[0].path);
  const stacks = [
    ...groupBy(
      items.filter(({ pages }) => pages > 0),
      ({ path }) => path.replace(/#\d+$/, ''),
    ),
  ]
    .filter(([, pages]) => pages.length === pages[0].pages)
    .map(([path, pages]) => ({ name: basename(path), items: pages.sort((a, b) => a.page - b.page) }));
  return joinVector(readArray(bytes, LIMITS.tableBytes), basename(file), stacks);
}

/** Matches a table to the items, and with `apply` also sets them: all of them, as one undoable step, or none. */
export async function readLabelTable(project: Project, file: string, role: Role, apply: boolean): Promise<TableReport> {
  const join = await joinTable(project, file, role).catch((error) => {
    throw new UserError(`Nothing was changed by ${basename(file)}: ${causeOf(error)}.`);
  });
  const rows = [...join.rows.values()].map((row) => ({ ...row, label: tidyClassName(row.label) }));
  const names = classNames(project);
  const existing = new Set(names.values());
  const before = new Map(
    listItems(project).map((item) => [item.id, names.get(role === 'label' ? personLabel(item) : item.truth)]),
  );
  const report: TableReport = {
    labelled: rows.length,
    replaced: rows.filter(({ item, label }) => (before.get(item.id) ?? label) !== label).length,
    unmatched: join.unmatched.length,
    unmatchedRows: join.unmatched.slice(0, 100),
    classes: [...groupBy(rows, ({ label }) => label)]
      .map(([name, members]) => ({ name, items: members.length, isNew: !existing.has(name) }))
      .sort((a, b) => naturalOrder(a.name, b.name)),
    sample: rows.slice(0, 5).map(({ cell, item, label }) => ({ cell, path: item.path, label })),
    guessedEncoding: join.guessedEncoding,
  };
  if (apply)
    assignNames(
      project,
      `read ${basename(file)}`,
      rows.map(({ item, label, accepted }) => ({ id: item.id, name: label, as: accepted ? 'accepted' : role })),
    );
  return report;
}
