import type { ImportChoices, ImportReport, ReadingChoices } from '../../api/imports';
import { sum } from '../../model/numeric/arrays';
import { copyShapes } from '../store/items/items';
import type { Project } from '../store/project/project';
import { forgetEmptyRoots } from '../store/sources/roots';
import { readingRules, shapesBesideStacks } from '../store/sources/sources';
import type { JobContext } from '../workers/job';
import { checkClassCount, classlessWarning } from './classes/survey';
import { hasStackName } from './file-names';
import { Holdings } from './holdings';
import { Importer } from './importer';
import { type PlannedFile, planFiles } from './plan';
import { readAndSave } from './read-and-save';
import { placeSources } from './roots';
import { applyChoices, saveRules, undoingChoices } from './rules';
import { findSources, nameOfSources } from './sources';
import { joinPath } from './walk';

/** Saves as it goes, so that a cancelled or killed import is finished by running it again. */
export async function importSources(
  project: Project,
  job: JobContext,
  given: string[],
  choices: ImportChoices,
  onSaved: () => void,
): Promise<ImportReport> {
  const { folders, classesFrom: from = 'auto', carried = folders === 'truth' ? 'truth' : 'label' } = choices;
  const sources = await findSources(job, given);
  if (folders !== 'ignore') checkClassCount(sources, from);
  const undoChoices = undoingChoices(project);
  const places = project.write(() => {
    applyChoices(project, choices);
    return placeSources(project, sources);
  });
  const rootIds = places.map(({ root }) => root.id);
  const importer = new Importer(project, nameOfSources(sources), { folders, carried });
  for (const [i, { skipped, guesses }] of sources.entries()) {
    const pathOf = (below: string): string => joinPath(places[i].root.name, places[i].prefix, below);
    for (const { path, reason } of skipped) importer.tally.skipped.push({ path: pathOf(path), reason });
    for (const [below, some] of guesses) importer.guesses.add(pathOf(below), some);
  }
  const progress = { stage: 'Importing', done: 0, total: sum(sources.map(({ count }) => count)) };

  async function* staleFiles(): AsyncGenerator<PlannedFile> {
    for await (const chunk of planFiles(project, sources, places, from)) {
      // An override applies to stacks that are here already.
      for (const { known, entry, below, root } of choices.arrays ? chunk : [])
        if (hasStackName(entry || below || root.location)) for (const page of known?.values() ?? []) page.stamp = '';
      const stale = importer.keepUnchanged(chunk);
      progress.done += chunk.length - stale.length;
      yield* stale;
    }
  }

  try {
    const holdings = new Holdings(choices.arrays ? shapesBesideStacks(project, rootIds) : copyShapes(project));
    await holdings.decide(job, sources, choices.arrays ?? 'by-shape');
    const arrays = choices.arrays ?? (holdings.areMatrices ? 'matrices' : 'by-shape');
    const report = await readAndSave(project, job, staleFiles(), { importer, holdings, arrays, progress, onSaved });
    const hasRead = report.imported + report.updated + report.unchanged + report.reread > 0;
    project.write(() => {
      // A choice that no file could meet must not stay, to fail the next import too.
      if (!hasRead && importer.itemsBefore === 0) undoChoices();
      else if (holdings.areMatrices) saveRules(project, { arrays: 'matrices' });
      // Once a stack has had to be read as images, `predict` must read its like as images too.
      else if (readingRules(project).arrays !== 'images')
        saveRules(project, { arrays: arrays === 'images' ? arrays : 'by-shape' });
    });
    return { ...report, warnings: [...report.warnings, ...(folders === 'ignore' ? [] : classlessWarning(sources, from))] };
  } finally {
    project.write(() => forgetEmptyRoots(project, rootIds));
  }
}

/** Changes the project's range or bands, and reads again the images that they bear on. */
export function changeReading(
  project: Project,
  job: JobContext,
  choices: ReadingChoices,
  onSaved: () => void,
): Promise<ImportReport> {
  project.write(() => applyChoices(project, choices));
  return readAndSave(project, job, [], {
    importer: new Importer(project, '', { folders: 'ignore', carried: 'ignore' }),
    holdings: new Holdings(copyShapes(project)),
    arrays: 'images',
    progress: { stage: 'Reading the images again', done: 0, total: 0 },
    onSaved,
  });
}
