import { existsSync, statSync } from 'node:fs';
import type { Exported } from '../../api/exports';
import { UserError } from '../../model/user-error';
import { pathBelow, realPath } from '../home/real-path';
import { isSourceFile, itemCount } from '../store/items/items';
import type { Project } from '../store/project/project';
import { listRoots } from '../store/sources/roots';
import { rememberExport, wasReadAsTable } from '../store/sources/sources';
import { EXPORT_FORMATS } from './formats';
import type { ExportFormat, ExportRequest } from './formats/format';
import { staleWarnings } from './staleness';

export function findFormat(name: string): ExportFormat {
  const format = EXPORT_FORMATS.find((each) => each.name === name);
  if (format) return format;
  throw new UserError(
    `There is no export format "${name}". Choose from ${EXPORT_FORMATS.map((each) => each.name).join(', ')}.`,
  );
}

/** What was read into a project is its user's work, and may be the only copy. */
export function refuseSource(project: Project, out: string): void {
  if (!existsSync(out)) return;
  const real = realPath(out);
  if (wasReadAsTable(project, real))
    throw new UserError(
      `${out} is a table that was read into this project, and Skewmix will not write over it. Choose another name.`,
    );
  if (listRoots(project).some(({ id, location }) => isSourceFile(project, id, pathBelow(location, real))))
    throw new UserError(
      `${out} is one of this project's sources, and Skewmix will not write over it. Choose another name.`,
    );
}

export async function exportProject(format: ExportFormat, request: ExportRequest): Promise<Exported> {
  const { project, job, run, out } = request;
  refuseSource(project, out);
  job.report({ stage: 'Exporting', done: 0, total: 0 });
  const stale = run && format.shows !== 'nothing' ? staleWarnings(project, run.run) : [];
  const { items = itemCount(project), warnings = [] } = (await format.write(request)) ?? {};
  // A later import of the source would take them for new images.
  const isInSource = (): boolean =>
    listRoots(project).some(({ location }) => pathBelow(location, realPath(out)));
  if (statSync(out, { throwIfNoEntry: false })?.isDirectory() && isInSource())
    try {
      project.write(() => rememberExport(project, realPath(out)));
    } catch {
      // A project that is read-only can still be exported.
    }

  return { out, items, warnings: [...warnings, ...stale] };
}
