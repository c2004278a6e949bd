import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { PROJECT_REQUESTS, ProjectSummary } from '../../api/projects';
import { UserError } from '../../model/user-error';
import { safeName } from '../export/file-names';
import { log } from '../home/log';
import { projectsFolder } from '../home/places';
import { recentProjects, rememberProject } from '../home/preferences';
import { findMissing } from '../import/changes/displaced';
import { EXAMPLES } from '../import/examples';
import { missingRoots, relinkRoot } from '../import/roots';
import { distinctName } from '../reading/item-paths';
import { chosenAuthor, hasColleagues } from '../store/answers/authors';
import { listClasses } from '../store/answers/classes';
import { listQuestions, questionOf } from '../store/answers/questions';
import { summariseCases } from '../store/cases/choosing';
import { nextStepTitle } from '../store/history/history';
import { beginHistory } from '../store/history/writer';
import { answersByClass, countItems, hasImages } from '../store/items/items';
import { summariseRegions } from '../store/items/regions';
import { idsAtPaths, listBatches, removeBatch, removeItems } from '../store/items/removal';
import { timeSideOf } from '../store/items/sides';
import { versionOf } from '../store/project/derived';
import { PROJECT_EXTENSION, Project } from '../store/project/project';
import { projectName } from '../store/project/project-files';
import { withOffer } from '../store/recovery/offer';
import { listRuns } from '../store/runs/runs';
import { countMissing, readingRules } from '../store/sources/sources';
import { listFolder } from './folder-listing';
import { changing, type Handlers } from './handler';
import { entryOf, goneProjects, projectFileHandlers } from './project-files';
import type { Session } from './session';

function summarise(project: Project): ProjectSummary {
  const answers = answersByClass(project);
  return {
    file: project.file,
    name: projectName(project.file),
    // Items look otherwise once a side is time.
    contents: [...versionOf(project, 'pictures', 'paths').split(' '), timeSideOf(project)]
      .filter(Boolean)
      .join('.'),
    hasImages: hasImages(project),
    hasUnits: !hasImages(project) && readingRules(project).table !== undefined,
    regions: summariseRegions(project.byItem),
    cases: summariseCases(project),
    questions: listQuestions(project),
    question: questionOf(project),
    author: chosenAuthor(project) ?? null,
    hasColleagues: hasColleagues(project),
    counts: countItems(project),
    classes: listClasses(project).map((row) => ({
      ...row,
      labelled: 0,
      answered: 0,
      ...answers.get(row.id),
    })),
    runs: listRuns(project),
    undo: nextStepTitle(project, 'undo'),
    redo: nextStepTitle(project, 'redo'),
    missing: countMissing(project),
    missingRoots: missingRoots(project),
  };
}

function openOrExplain(file: string, create: boolean): Project {
  try {
    return Project.open(file, create);
  } catch (error) {
    throw withOffer(file, error);
  }
}

async function openProject(
  session: Session,
  file: string,
  create: boolean,
  remember: boolean,
): Promise<void> {
  await session.switchTo(openOrExplain(resolve(file), create));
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
    gone: session.hasProject ? [] : goneProjects(),
    examples: EXAMPLES.map(({ fill: _, ...example }) => example),
    damaged: session.damaged && { file: session.damaged.file, message: session.damaged.message },
  }),
  'app.cancel': (session, { kind }) => session.cancel(kind),
  'app.log': (_session, error) => log('the window failed', error),
  'files.list': (_session, { folder }) => listFolder(folder),
  'project.open': (session, { file, create, remember }) => openProject(session, file, create, remember),
  'project.create': (session, { name }) => createProject(session, name),
  'project.example': changing(async (session, { id }) => {
    const example = EXAMPLES.find((each) => each.id === id);
    if (!example)
      throw new UserError(
        `There is no example "${id}". Choose from ${EXAMPLES.map((each) => each.id).join(', ')}.`,
      );
    await createProject(session, example.title);
    const { project, root } = session;
    const settings = await session.perform('import', (job) => example.fill({ project, job, root }));
    beginHistory(project);
    return settings;
  }),
  'project.close': (session) => session.close(),
  'project.relink': changing((session, { root, location }) =>
    session.perform('import', (job) => relinkRoot(session.project, job, root, location)),
  ),
  'items.removeMissing': changing((session) =>
    session.perform('import', async (job) => ({
      removed: removeItems(session.project, await findMissing(session.project, job)),
    })),
  ),
  'items.remove': changing((session, { ids }) => removing(session, (project) => removeItems(project, ids))),
  'items.removePaths': changing((session, { paths }) =>
    removing(session, (project) => removeItems(project, idsAtPaths(project, paths))),
  ),
  'batches.list': ({ project }) => listBatches(project),
  'batches.remove': changing((session, { id }) => removing(session, (project) => removeBatch(project, id))),
};
