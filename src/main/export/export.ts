import { existsSync, statSync } from 'node:fs';
import type { Exported } from '../../api/exports';
import type { Warning } from '../../api/warnings';
import { UserError } from '../../model/user-error';
import { pathBelow, realPath } from '../home/real-path';
import { listQuestions } from '../store/answers/questions';
import { isSourceFile, itemCount } from '../store/items/items';
import type { Project } from '../store/project/project';
import { listRoots } from '../store/sources/roots';
import { rememberExport, wasReadAsTable } from '../store/sources/sources';
import { EXPORT_FORMATS } from './formats';
import type { ExportFormat, ExportRequest } from './formats/format';
import { staleWarnings, warningsOfQuestions } from './staleness';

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

/** The columns `label`, `predicted` and `class` of a table of every question are always the first's. */
export const questionToExport = (project: Project, format: ExportFormat, everyQuestion?: boolean): Project =>
  everyQuestion && format.isOfEveryQuestion ? project.asking(listQuestions(project)[0].id) : project;

function runsWarnings(format: ExportFormat, { project, run, everyQuestion }: ExportRequest): Warning[] {
  if (everyQuestion && format.isOfEveryQuestion && listQuestions(project).length > 1)
    return warningsOfQuestions(project, run?.run ?? null);
  return run && format.shows !== 'nothing' ? staleWarnings(project, run.run) : [];
}

export async function exportProject(format: ExportFormat, request: ExportRequest): Promise<Exported> {
  const { project, job, out } = request;
  refuseSource(project, out);
  job.report({ stage: 'Exporting', done: 0, total: 0 });
  const stale = runsWarnings(format, request);
  const { items = itemCount(project), warnings = [], ...figures } = (await format.write(request)) ?? {};
  // A later import of the source would take them for new images.
  const isInSource = (): boolean =>
    listRoots(project).some(({ location }) => pathBelow(location, realPath(out)));
  if (statSync(out, { throwIfNoEntry: false })?.isDirectory() && isInSource())
    try {
      project.write(() => rememberExport(project, realPath(out)));
    } catch {
      // A project that is read-only can still be exported.
    }

  return { out, items, warnings: [...warnings, ...stale], ...figures };
}
