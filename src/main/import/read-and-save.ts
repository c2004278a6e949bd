import { join } from 'node:path';
import { Cancelled } from '../../api/errors';
import type { ImportReport } from '../../api/imports';
import type { Warning } from '../../api/warnings';
import type { Project } from '../store/project/project';
import { outdatedFiles } from '../store/sources/outdated-sources';
import { listRoots, type Root } from '../store/sources/roots';
import { readingRules } from '../store/sources/sources';
import type { JobContext } from '../workers/job';
import type { Holdings } from './holdings';
import type { Importer } from './importer';
import { DEPTHS, type Levels } from './levels';
import type { PlannedFile } from './plan';
import { type ReadPage, readFiles } from './read-files';
import { chooseRange, readingSummary } from './rules';
import { bytesInStamp } from './stamps';

const SAVE_EVERY_MILLISECONDS = 400;
const MAX_UNSAVED = 5000;

/** The files of the items that must be read again under new rules. */
function* outdated(project: Project): Generator<PlannedFile> {
  const roots = new Map(listRoots(project).map((root) => [root.id, root]));
  for (const { root, below, entry, pages } of outdatedFiles(project)) {
    const [{ stamp }] = pages;
    const known = new Map(pages.map((page) => [page.page, page]));
    yield {
      root: roots.get(root) as Root,
      below,
      entry,
      stamp,
      bytes: bytesInStamp(stamp),
      className: null,
      known,
      isOutdated: true,
    };
  }
}

interface Reading {
  importer: Importer;
  holdings: Holdings;
  arrays: Levels['arrays'];
  progress: { stage: string; done: number; total: number };
  onSaved(): void;
}

/** Reads the files and then whatever is outdated, saving as it goes. Returns what was chosen on the way, and whether it was stopped. */
export async function readAndSave(
  project: Project,
  job: JobContext,
  files: Iterable<PlannedFile> | AsyncIterable<PlannedFile>,
  { importer, holdings, arrays, progress, onSaved }: Reading,
): Promise<ImportReport> {
  const warnings: Warning[] = [];
  const unsaved: ReadPage<PlannedFile>[] = [];
  let savedAt = performance.now();

  async function read(some: Iterable<PlannedFile> | AsyncIterable<PlannedFile>, levels: Levels): Promise<void> {
    const batches = readFiles(job, some, {
      refOf: ({ root, below, entry, bytes, stamp }) => ({ file: join(root.location, below), entry, bytes, stamp }),
      levels,
      chooseLevels(seen) {
        importer.save(unsaved.splice(0));
        for (const depth of DEPTHS)
          if (seen[depth].length > 0) warnings.push(...project.write(() => chooseRange(project, depth, seen[depth])));
        return { ...readingRules(project), arrays: levels.arrays };
      },
      refuses({ known }, matrix) {
        if (known?.size === importer.itemsBefore && importer.tally.imported === 0) holdings.forget();
        return holdings.refuses(matrix);
      },
      wants: ({ known, stamp, isOutdated }, page) => (isOutdated ? known?.has(page) === true : known?.get(page)?.stamp !== stamp),
      onPages(wanted) {
        progress.total += wanted - 1;
      },
      onWaiting: (count) => job.report({ ...progress, stage: 'Finding the range', done: progress.done + count }),
    });
    for await (const batch of batches) {
      unsaved.push(...batch);
      progress.done += batch.length;
      if (batch.length > 0) job.report(progress);
      if (unsaved.length < MAX_UNSAVED && performance.now() - savedAt < SAVE_EVERY_MILLISECONDS) continue;
      importer.save(unsaved.splice(0));
      savedAt = performance.now();
      onSaved();
    }
    importer.save(unsaved.splice(0));
  }

  function* countedOutdated(): Generator<PlannedFile> {
    for (const file of outdated(project)) {
      progress.total++;
      yield file;
    }
  }

  let cancelled = false;
  try {
    // Outdated images come first and by themselves, as their range may be gone and the new ones may widen it again.
    const again = (): Levels => ({ ...readingRules(project), arrays: 'images' });
    await read(countedOutdated(), again());
    await read(files, { ...readingRules(project), arrays });
    await read(countedOutdated(), { ...again(), final: true });
  } catch (error) {
    if (!(error instanceof Cancelled)) throw error;
    cancelled = true;
  } finally {
    // They may be holding a whole stack.
    job.decoders.retireIdle();
  }
  importer.save(unsaved);
  return { ...importer.tally, cancelled, ...readingSummary(project), warnings: [...importer.guesses.warnings, ...warnings] };
}
