// Imports the files that come into a project's folders, and has the latest run predict for them.

import { statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../api/errors';
import { WATCHED_IMPORT, type Watch } from '../../api/imports';
import { taskOf } from '../../api/tasks';
import { RECENT_IMAGES } from '../../api/tasks/unfamiliar';
import { chunked, sum } from '../../model/numeric/arrays';
import { UserError } from '../../model/user-error';
import { extendFields } from '../fields/path-rules';
import { isUpload } from '../home/uploads';
import { importSources, type OpenImport } from '../import/import';
import { hasDocumentName } from '../reading/file-names';
import { isAsStamped } from '../reading/stamps';
import { settledFiles } from '../reading/watch';
import { Step } from '../store/history/writer';
import type { Project } from '../store/project/project';
import { latestRun, readArrays, readRun } from '../store/runs/runs';
import { listRoots, type Root } from '../store/sources/roots';
import { knownPages } from '../store/sources/sources';
import type { JobContext } from '../workers/job';
import { withNewPredictions } from './new-predictions';
import type { Session } from './session';

const FILES_AT_ONCE = 500;
const TURN_MILLISECONDS = 300;

/** Of the latest images that have arrived. One at a time, they would never look like a flood. */
function floodWarning(project: Project, arrived: number): string | undefined {
  const run = latestRun(project);
  if (run === null) return undefined;
  const recent = readArrays(project, run).unfamiliar.slice(-Math.min(arrived, RECENT_IMAGES));
  const stored = readRun(project, run);
  return taskOf(stored).newImageWarnings(stored, { marked: sum(recent), images: recent.length })[0]?.message;
}

async function watch(session: Session, { signal, report }: JobContext, roots: Root[]): Promise<void> {
  const { project } = session;
  const open: OpenImport = { name: WATCHED_IMPORT, step: new Step(project, 'import new files'), id: null };
  const listener = { onSaved: session.changed, onPlaced: (moved: number[]) => extendFields(project, moved) };
  let arrived = 0;
  let wasFlooded = false;
  async function bringIn(job: JobContext, files: string[]): Promise<void> {
    const imported = await importSources(project, job, files, { folders: 'ignore' }, listener, open);
    open.id = imported.import;
    arrived += imported.imported;
    const { skipped, warnings } = await withNewPredictions(session, job, imported);
    const flood = imported.imported > 0 ? floodWarning(project, arrived) : undefined;
    const notice = (!wasFlooded && flood) || warnings.find(({ code }) => code === 'not-predicted')?.message;
    wasFlooded = flood !== undefined;
    if (notice) session.tell(notice);
    else if (skipped.length > 0) session.tell(`Skipped ${skipped[0].path}: ${skipped[0].reason}.`);
  }
  const showCount = (): void => report({ stage: 'Watching for new files', done: arrived, total: 0 });
  showCount();
  for await (const settled of settledFiles(
    roots.map(({ location }) => location),
    signal,
    session.tell,
  )) {
    const fresh = settled.filter(
      ({ source, below, entry, stamp }) =>
        !hasDocumentName(entry || below) &&
        !knownPages(project, roots[source].id, below, entry).some((page) => isAsStamped(page, stamp)),
    );
    for (const files of chunked(
      [...new Set(fresh.map(({ source, below }) => join(roots[source].location, below)))],
      FILES_AT_ONCE,
    )) {
      while (session.isDoing('import') && !signal.aborted) await sleep(TURN_MILLISECONDS);
      if (signal.aborted) return;
      await session
        .perform('import', (job) =>
          bringIn(
            job,
            files.filter((file) => statSync(file, { throwIfNoEntry: false })),
          ),
        )
        .catch((error) => signal.aborted || session.tell(messageOf(error)));
      session.changed();
      showCount();
    }
  }
}

/** Returns at once. It goes on until it is cancelled, or the project is closed. */
export function startWatching(session: Session): Watch {
  // A folder that is not there now may be plugged in later.
  const folders = listRoots(session.project).filter(
    ({ location, isReplaced }) =>
      !isReplaced && (statSync(location, { throwIfNoEntry: false })?.isDirectory() ?? true),
  );
  session.cancel('watch');
  if (folders.length === 0)
    throw new UserError(
      'This project has no folder to watch. Import the folder that the new images will come into.',
    );
  const copies = folders.filter(({ location }) => isUpload(location));
  const roots = folders.filter((root) => !copies.includes(root));
  if (roots.length > 0)
    void session.perform('watch', (job) =>
      watch(session, job, roots).catch(
        (error) => job.signal.aborted || session.tell(`Watching has stopped. ${messageOf(error)}`),
      ),
    );
  return { folders: roots.map(({ name }) => name), copies: copies.map(({ id, name }) => ({ id, name })) };
}
