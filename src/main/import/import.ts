import type { ImportChoices, ImportReport, ReadingChoices } from '../../api/imports';
import { chunked, sum } from '../../model/numeric/arrays';
import { mayHoldAnnotations } from '../reading/annotations/files';
import { Assumptions } from '../reading/assumptions';
import { hasStackName } from '../reading/file-names';
import { ItemKind } from '../reading/item-kind';
import { findSources, nameOfSources, type Source } from '../reading/sources';
import { isAsStamped } from '../reading/stamps';
import { checkClassCount, classlessWarning } from '../reading/survey';
import { joinPath } from '../reading/walk';
import { Step } from '../store/history/writer';
import { copyShapes, lastItemId } from '../store/items/items';
import type { Project } from '../store/project/project';
import { exportedFolders, readingRules, shapesBesideStacks } from '../store/sources/sources';
import type { JobContext } from '../workers/job';
import { type Comparison, compareSources, forecastOf } from './changes/comparison';
import { changeWarnings, filesAfterFollowing, followPictures } from './changes/follow';
import { recentLooks } from './changes/sightings';
import { type Findings, Importer } from './importer';
import { type SourceMeaning, settleMeanings } from './meanings';
import { cutNewPictures } from './new-pictures';
import { type PlannedFile, planFiles } from './plan';
import { readAndSave } from './read-and-save';
import { catchUpRegions, ifImportStops } from './regions/cut';
import { applyChoices, saveRules, undoingChoices } from './rules';
import { VideoRates } from './video-rates';

const FILES_AT_ONCE = 10_000;

/** The files that a watch brings in one by one are a single import, and a single step. */
export interface OpenImport {
  name: string;
  step: Step;
  id: number | null;
}

interface ImportListener {
  onSaved(): void;
  /** Called inside the import's step, when items have other paths, and once more when all are in, with the path of each source. */
  onPlaced?(moved: number[], folders: string[]): void;
}

/** Lets the items that the project has already follow their pictures. What is left to read is new or edited. */
function catchUp(step: Step, comparison: Comparison, onPlaced: ImportListener['onPlaced']): Findings {
  const { project } = step;
  recentLooks(project).clear();
  const moved = step.write(() => {
    const items = followPictures(project, comparison);
    if (items.length > 0) onPlaced?.(items, []);
    return new Set(items);
  });
  const edited = new Map(comparison.edited.map(({ match, file }) => [match?.item as number, file.stamp]));
  return { moved, edited };
}

/** An import that has looked at its sources, and has written nothing yet. */
interface PreparedImport {
  sources: Source[];
  choices: ImportChoices;
  assumptions: Assumptions;
  comparison: Comparison;
  meanings: SourceMeaning[];
}

async function carryOut(
  step: Step,
  job: JobContext,
  { sources, choices, assumptions, comparison, meanings }: PreparedImport,
  { onSaved, onPlaced }: ImportListener,
  open?: OpenImport,
): Promise<ImportReport> {
  const { project } = step;
  const { folders, classesFrom: from = 'auto' } = choices;
  const undoChoices = undoingChoices(project);
  const { places, unchanged } = comparison;
  const forecast = forecastOf(comparison);
  const findings = catchUp(step, comparison, onPlaced);
  const files = comparison.files && filesAfterFollowing(comparison);
  await applyChoices(step, job, choices);
  const rates = new VideoRates(project, choices.every);
  const importer = new Importer(step, open?.name ?? nameOfSources(sources), meanings, findings, rates);
  importer.counts.import = open?.id ?? null;
  for (const [i, { skipped, guesses }] of sources.entries()) {
    const pathOf = (below: string): string => joinPath(places[i].root.name, places[i].prefix, below);
    for (const { path, reason } of skipped) importer.counts.skipped.push({ path: pathOf(path), reason });
    for (const [below, some] of guesses) importer.guesses.add(pathOf(below), some);
  }
  const progress = { stage: 'Importing', done: 0, total: sum(sources.map(({ count }) => count)) };

  // The sources are walked again only if the unchanged files may need a class, another reading or more frames.
  const asksOfUnchanged =
    choices.arrays ||
    choices.every ||
    folders !== 'ignore' ||
    sources.some(({ outline, videoCount }) => outline.carried.size + videoCount > 0);
  const isListed = files && !(unchanged > 0 && asksOfUnchanged);
  if (isListed) {
    importer.counts.unchanged = unchanged;
    progress.total = files.length;
  }

  async function* staleFiles(): AsyncGenerator<PlannedFile> {
    for await (const chunk of isListed
      ? chunked(files, FILES_AT_ONCE)
      : planFiles(project, sources, places, from)) {
      for (const file of chunk) {
        for (const { page, missing } of file.known?.values() ?? []) if (missing) file.known?.delete(page);
        // An override applies to stacks that are here already.
        if (choices.arrays && file.known && hasStackName(file.entry || file.below || file.root.location))
          file.isForced = [...file.known.values()].every((page) => isAsStamped(page, file.stamp));
      }
      const stale = importer.keepUnchanged(chunk);
      progress.done += chunk.length - stale.length;
      yield* stale;
    }
  }

  const rootIds = places.flatMap(({ root }) => root.id ?? []);
  const itemKind = new ItemKind(choices.arrays ? shapesBesideStacks(project, rootIds) : copyShapes(project));
  await itemKind.decide(job, sources, choices.arrays ?? 'by-shape');
  const arrays = choices.arrays ?? (itemKind.areMatrices ? 'matrices' : 'by-shape');
  const report = await readAndSave(project, job, staleFiles(), {
    importer,
    itemKind,
    arrays,
    progress,
    onSaved,
  });
  const hasRead = report.imported + report.updated + report.unchanged + report.reread > 0;
  step.write(() => {
    // A choice that no file could meet must not stay, to fail the next import too.
    if (!hasRead && importer.itemsBefore === 0) undoChoices();
    else if (itemKind.areMatrices) saveRules(project, { arrays: 'matrices' });
    // Once a stack has had to be read as images, `predict` must read its like as images too.
    else if (readingRules(project).arrays !== 'images')
      saveRules(project, { arrays: arrays === 'images' ? arrays : 'by-shape' });
    // So that a model takes frames as often as those that it learned from.
    if (importer.frameInterval) saveRules(project, { every: importer.frameInterval / 1000 });
    const hasItems = hasRead || forecast.moved > 0;
    onPlaced?.([], hasItems ? places.map(({ root, prefix }) => joinPath(root.name, prefix)) : []);
  });
  const regions = report.cancelled
    ? undefined
    : await cutNewPictures(step, job, sources, assumptions, choices.question);
  const { moved, replaced, missing } = forecast;
  const warnings = [
    ...assumptions.warnings.filter(({ code }) => code !== 'similar-classes' || folders !== 'ignore'),
    ...changeWarnings(forecast),
    ...report.warnings,
    ...(regions?.warnings ?? []),
    ...(folders === 'ignore' ? [] : classlessWarning(sources, from)),
  ];
  const labelTables = sources.flatMap((source) => source.labelTables);
  // Annotations are no images, but those that were read were not skipped.
  const unread = report.skipped.filter(
    ({ path }) => !(regions?.hasReadAnnotations && mayHoldAnnotations(path)),
  );
  const skipped = [...unread, ...(regions?.skipped ?? [])];
  const questions = [...new Set([...report.questions, ...(regions?.questions ?? [])])];
  return {
    ...report,
    skipped,
    questions,
    moved,
    replaced,
    missing,
    warnings,
    assumptions: assumptions.made,
    labelTables,
  };
}

/** One step of the history. One that is stopped is finished by running it again, or in a cut project is taken back. */
export async function importSources(
  project: Project,
  job: JobContext,
  given: string[],
  choices: ImportChoices,
  listener: ImportListener,
  open?: OpenImport,
): Promise<ImportReport> {
  const assumptions = new Assumptions(choices.assume);
  const looking = { willCompare: lastItemId(project) > 0, assumptions, exports: exportedFolders(project) };
  const sources = await findSources(job, given, looking);
  if (choices.folders !== 'ignore') checkClassCount(sources, choices.classesFrom ?? 'auto');
  const comparison = await compareSources(project, job, sources, choices);
  const meanings = settleMeanings(project, sources, comparison, choices, open !== undefined);
  const prepared = { sources, choices, assumptions, comparison, meanings };
  const step = open?.step ?? new Step(project, `import “${nameOfSources(sources)}”`);
  return step.whole(job.signal, () => carryOut(step, job, prepared, listener, open), ifImportStops(project));
}

/** Changes the project's range or bands, and reads again the images that they bear on. */
export async function changeReading(
  project: Project,
  job: JobContext,
  choices: ReadingChoices,
  onSaved: () => void,
): Promise<ImportReport> {
  const step = new Step(project, 'change the range or bands');
  async function readAgain(): Promise<ImportReport> {
    await applyChoices(step, job, choices);
    const report = await readAndSave(project, job, [], {
      importer: new Importer(step, ''),
      itemKind: new ItemKind(copyShapes(project)),
      arrays: 'images',
      progress: { stage: 'Reading the images again', done: 0, total: 0 },
      onSaved,
    });
    return {
      ...report,
      warnings: [...report.warnings, ...(report.cancelled ? [] : await catchUpRegions(step, job))],
    };
  }
  return step.whole(job.signal, readAgain, ifImportStops(project));
}
