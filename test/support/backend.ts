import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { ExportFormat } from '../../src/api/exports';
import type { FolderMeaning } from '../../src/api/imports';
import { callerOf } from '../../src/main/handlers/dispatch';
import { Session } from '../../src/main/handlers/session';
import { nodeRuntime, type Runtime } from '../../src/main/workers/runtime';
import { readCsv, root, scratchFolder } from './files';

/** On a few small images, a second process of each kind costs more to start than it saves. */
const ON_ONE_CORE: Runtime = { ...nodeRuntime(root), cores: 1 };

/** A real back end with real child processes, on a new project unless one is given. */
export async function openProject(given?: string, runtime = ON_ONE_CORE) {
  const folder = scratchFolder();
  const file = given ?? join(folder, 'test.skewmix');
  const session = new Session(runtime);
  const call = callerOf(session);
  onTestFinished(() => session.close());
  await call('project.open', { file, create: true, remember: false });
  let exports = 0;
  const exportAs = async (format: ExportFormat, options = {}) =>
    (await call('export.write', { format, out: join(folder, `export-${exports++}`), ...options })).out;
  const rows = async () => readCsv(await exportAs('csv'));
  return {
    session,
    call,
    file,
    folder,
    exportAs,
    rows,
    add: (source: string | string[], folders: FolderMeaning = 'ignore') =>
      call('import.run', { sources: [source].flat(), folders }),
    fit: (settings = {}, jobs?: number) => call('runs.fit', { settings, jobs }),
    labels: async () =>
      Object.fromEntries((await rows()).filter(({ label }) => label).map(({ path, label }) => [path, label])),
    summary: async () => (await call('app.state', {})).project ?? Promise.reject(new Error('no project')),
  };
}

/** For tests of what must hold when processes work side by side. */
export const openOnAllCores = (given?: string) => openProject(given, nodeRuntime(root));
