import { existsSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { PROJECT_REQUESTS, ProjectSummary } from '../../api/projects';
import { UserError } from '../../model/user-error';
import { safeName } from '../export/file-names';
import { projectsFolder } from '../home/places';
import { recentProjects, rememberProject } from '../home/preferences';
import { EXAMPLES, fillExample } from '../import/examples';
import { distinctName } from '../import/item-paths';
import { relinkRoot } from '../import/roots';
import { listClasses } from '../store/answers/classes';
import { nextStepTitle } from '../store/history/history';
import { countItems, hasImages, labelsByClass } from '../store/items/items';
import { idsAtPaths, listBatches, removeBatch, removeItems } from '../store/items/removal';
import { PROJECT_EXTENSION, Project } from '../store/project/project';
import { projectName } from '../store/project/project-files';
import { listRuns } from '../store/runs/runs';
import { listRoots } from '../store/sources/roots';
import { listFolder } from './folder-listing';
import { changing, type Handlers } from './handler';
import { entryOf, projectFileHandlers } from './project-files';
import type { Session } from './session';

/** The summary is made after every edit, and loose files are a root each. */
const CHECKED_ROOTS = 50;

function summarise(project: Project): ProjectSummary {
  const labelled = labelsByClass(project);
  return {
    file: project.file,
    name: projectName(project.file),
    contents: project.contents,
    hasImages: hasImages(project),
    counts: countItems(project),
    classes: listClasses(project).map((row) => ({ ...row, labelled: labelled.get(row.id) ?? 0 })),
    runs: listRuns(project),
    undo: nextStepTitle(project, 'undo'),
    redo: nextStepTitle(project, 'redo'),
    missingRoots: listRoots(project)
      .slice(0, CHECKED_ROOTS)
      .filter(({ location }) => !existsSync(location)),
  };
}

async function openProject(session: Session, file: string, create: boolean, remember: boolean): Promise<void> {
  await session.switchTo(Project.open(resolve(file), create));
  if (remember) rememberProject(resolve(file));
}

function createProject(session: Session, name: string): Promise<void> {
  const folder = projectsFolder();
  return openProject(
    session,
    join(
      folder,
      distinctName(safeName(name) + PROJECT_EXTENSION, (taken) => existsSync(join(folder, taken))),
    ),
    true,
    true,
  );
}

/** As an import, so that it cannot take items or their root from under one that is running. */
const removing = (session: Session, remove: (project: Project) => number): Promise<{ removed: number }> =>
  session.perform('import', async () => ({ removed: remove(session.project) }));

export const projectHandlers: Handlers<typeof PROJECT_REQUESTS> = {
  ...projectFileHandlers,
  'app.state': (session) => ({
    project: session.hasProject ? summarise(session.project) : null,
    recent: recentProjects().map(entryOf),
    examples: EXAMPLES,
  }),
  'app.cancel': (session, { kind }) => session.cancel(kind),
  'files.list': (_session, { folder }) => listFolder(folder),
  'project.open': (session, { file, create, remember }) => openProject(session, file, create, remember),
  'project.create': (session, { name }) => createProject(session, name),
  'project.example': changing(async (session, { id }) => {
    const example = EXAMPLES.find((each) => each.id === id);
    if (!example) throw new UserError(`There is no example "${id}". Choose from ${EXAMPLES.map((each) => each.id).join(', ')}.`);
    await createProject(session, example.title);
    return session.perform('import', (job) => fillExample(session.project, job, session.root, id));
  }),
  'project.close': (session) => session.close(),
  'project.relink': changing(({ project }, { root, location }) =>
    relinkRoot(project, root, location, (file) => statSync(file, { throwIfNoEntry: false })?.size),
  ),
  'items.remove': changing((session, { ids }) => removing(session, (project) => removeItems(project, ids))),
  'items.removePaths': changing((session, { paths }) =>
    removing(session, (project) => removeItems(project, idsAtPaths(project, paths))),
  ),
  'batches.list': ({ project }) => listBatches(project),
  'batches.remove': changing((session, { id }) => removing(session, (project) => removeBatch(project, id))),
};
