import { existsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { AppState, PROJECT_REQUESTS, ProjectEntry } from '../../api/projects';
import { UserError } from '../../model/user-error';
import { safeName } from '../export/file-names';
import { projectsFolder } from '../home/places';
import { forgetProject, rememberedProjects, rememberProject } from '../home/preferences';
import { pathBelow, realPath } from '../home/real-path';
import { recoverProject } from '../import/recover';
import { distinctName } from '../reading/item-paths';
import { PROJECT_EXTENSION, Project } from '../store/project/project';
import {
  deleteProject,
  duplicateProject,
  knownProjects,
  projectName,
  renameProject,
  rootLocations,
} from '../store/project/project-files';
import { isGone } from '../store/recovery/offer';
import { deleteSafetyCopies, moveSafetyCopies } from '../store/recovery/safety-copy';
import { changing, type Handlers } from './handler';
import type { Session } from './session';

type FileRequests = Pick<
  typeof PROJECT_REQUESTS,
  | 'project.rename'
  | 'project.duplicate'
  | 'project.delete'
  | 'project.holding'
  | 'project.recover'
  | 'project.forget'
>;

/** As many as a dialog can offer. */
const MOST_OFFERED = 4;

export const entryOf = (file: string): ProjectEntry => ({
  file,
  name: projectName(file),
  changedAt: statSync(file).mtime.toISOString(),
});

export const goneProjects = (): AppState['gone'] =>
  rememberedProjects()
    .filter(isGone)
    .map((file) => ({ file, name: projectName(file) }));

/** A free name beside the project, or among the other projects if its folder has gone too. */
function placeForRecovered(file: string): string {
  const folder = existsSync(dirname(file)) ? dirname(file) : projectsFolder();
  const isTaken = (name: string): boolean => existsSync(join(folder, name));
  return join(folder, distinctName(`${projectName(file)} recovered${PROJECT_EXTENSION}`, isTaken));
}

function fileBeside(file: string, name: string): string {
  const stem = name.trim().replace(/\.skewmix$/, '');
  if (!stem) throw new UserError('A project needs a name.');
  return join(dirname(resolve(file)), safeName(stem) + PROJECT_EXTENSION);
}

/** An open file cannot be moved or deleted safely. The project is opened again at `to`, or where it was if that fails. */
async function whileClosed(
  session: Session,
  file: string,
  to: string | null,
  work: () => Promise<void>,
): Promise<void> {
  if (!session.hasProject || session.project.file !== resolve(file)) return work();
  let place: string | null = session.project.file;
  await session.close();
  try {
    await work();
    place = to;
  } finally {
    if (place) await session.switchTo(Project.open(place));
  }
}

async function projectsHolding(sources: string[]): Promise<ProjectEntry[]> {
  const places = sources.filter((source) => existsSync(source)).map((source) => realPath(source));
  const found: ProjectEntry[] = [];
  for (const file of knownProjects()) {
    const roots = await rootLocations(file);
    if (places.some((place) => roots.some((root) => pathBelow(root, place) !== null)))
      found.push(entryOf(file));
    if (found.length === MOST_OFFERED) break;
  }
  return found;
}

function remembered(file: string): ProjectEntry {
  rememberProject(file);
  return entryOf(file);
}

export const projectFileHandlers: Handlers<FileRequests> = {
  'project.rename': changing(async (session, { file, name }) => {
    const to = fileBeside(file, name);
    await whileClosed(session, file, to, () =>
      renameProject(file, to).then(() => moveSafetyCopies(resolve(file), to)),
    );
    return remembered(to);
  }),
  'project.duplicate': changing(async (_session, { file, name }) => {
    const to = fileBeside(file, name);
    await duplicateProject(file, to);
    return remembered(to);
  }),
  'project.delete': changing((session, { file }) =>
    whileClosed(session, file, null, () => deleteProject(file).then(() => deleteSafetyCopies(resolve(file)))),
  ),
  'project.recover': (session, { file, out }) =>
    session.perform('import', async (job) => {
      const damaged = resolve(file);
      const recovery = await recoverProject(job, damaged, resolve(out ?? placeForRecovered(damaged)));
      if (isGone(damaged) && recovery.lost === 0) forgetProject(damaged);
      return recovery;
    }),
  'project.forget': changing((_session, { file }) => forgetProject(resolve(file))),
  'project.holding': (_session, { sources }) => projectsHolding(sources),
};
