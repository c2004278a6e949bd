// Makes a new project from a damaged one, its safety copy and the originals. The damaged file is never written to.

import { existsSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { failedTo } from '../../api/errors';
import type { Recovery } from '../../api/projects';
import type { Warning } from '../../api/warnings';
import { counted } from '../../api/wording';
import { chunked, sum } from '../../model/numeric/arrays';
import { UserError } from '../../model/user-error';
import { digestOf } from '../formats/bytes';
import { isFrame } from '../formats/frames';
import { ensureFolder } from '../home/places';
import { identityOf, isSamePicture, levelsAsImported } from '../originals/identity';
import { checkOriginals, placeOf } from '../originals/originals';
import { readUnitsAgain } from '../originals/units';
import { decodeBatch } from '../reading/decode-pool';
import { withLocated } from '../reading/locate';
import { fileStamp } from '../reading/stamps';
import { beginHistory, edit, Step } from '../store/history/writer';
import { copyShapes, itemCount, itemPaths } from '../store/items/items';
import { deleteItems } from '../store/items/removal';
import { setVersion, versionOf } from '../store/project/derived';
import { Project } from '../store/project/project';
import { itemsWithoutPixels, mendLabels } from '../store/recovery/mend';
import { type Salvage, salvage } from '../store/recovery/salvage';
import { labelledItems, labelsByQuestion, labelsOn } from '../store/recovery/tally';
import { readingRules, readOrigins, saveCopy } from '../store/sources/sources';
import type { JobContext } from '../workers/job';
import { cropAgain } from './regions/cut';

const READ_AT_ONCE = 128;
const NAMED = 3;

/** Each table is read once. Returns those of the items that are its units. */
async function recoverUnits(project: Project, items: number[]): Promise<Set<number>> {
  const origins = readOrigins(project, items).filter(({ pages }) => pages === 0);
  const copies = await readUnitsAgain(project, origins);
  edit(project, 'recover', () => {
    for (const [origin, copy] of copies) {
      const digest = digestOf(copy.data);
      // Where the digest was lost too, the stamp is all there is to go by.
      if (origin.digest ? digest === origin.digest : fileStamp(statSync(origin.file)) === origin.stamp)
        saveCopy(project, origin.item, copy, digest);
    }
  });
  return new Set(origins.map(({ item }) => item));
}

/** Passes over the items whose originals are gone, or are not known to be their pictures. */
async function readAgain(project: Project, job: JobContext, items: number[]): Promise<void> {
  const areMatrices =
    readingRules(project).arrays === 'matrices' ||
    copyShapes(project).some(({ encoding }) => encoding === 'float64');
  const units = areMatrices && readingRules(project).table ? await recoverUnits(project, items) : new Set();
  const others = items.filter((item) => !units.has(item));
  for (const [i, batch] of chunked(others, READ_AT_ONCE).entries()) {
    job.report({ stage: 'Reading the originals', done: i * READ_AT_ONCE, total: items.length });
    const origins = readOrigins(project, batch);
    const located = await withLocated(origins.map(placeOf), job.signal, async (refs) => refs);
    const refs = located.flatMap((ref) => ('reason' in ref ? [] : ref));
    const results = (await decodeBatch(job, refs, levelsAsImported(project, areMatrices))).values();
    // Another ffmpeg may give other pixels, so a frame goes by its video's bytes.
    const frames = origins.filter(isFrame);
    const states = await checkOriginals(job, project, frames, true);
    const proven = new Set(frames.filter((_, at) => states[at] === 'same'));
    edit(project, 'recover', () => {
      for (const [at, origin] of origins.entries()) {
        const ref = located[at];
        const picture = 'reason' in ref ? undefined : results.next().value;
        // Where the digest was lost too, the stamp is all there is to go by.
        const isStamped =
          'stamp' in ref &&
          `${ref.stamp} `.startsWith(`${origin.stamp} `) &&
          (!origin.digest || origin.isFromFirstRelease);
        if (
          picture &&
          'copy' in picture &&
          (isStamped || proven.has(origin) || isSamePicture(origin, identityOf(picture)))
        )
          saveCopy(project, origin.item, picture.copy, identityOf(picture).digest);
      }
    });
  }
}

const WHAT_A_TABLE_HOLDS: Record<string, string> = {
  items: 'labels',
  answers: 'labels',
  classes: 'names of classes',
  fields: 'names of fields',
  field_values: 'values of fields',
  roots: 'locations of folders',
  sources: 'locations of files',
  settings: 'settings',
  questions: 'names of questions',
  outlines: 'outlines',
};

function lossWarnings(
  { lostItems, lostLabels, lostRuns, incomplete }: Salvage,
  unread: string[],
  labels: number,
): Warning[] {
  const parts = [...new Set(incomplete.flatMap((table) => WHAT_A_TABLE_HOLDS[table] ?? []))];
  const named = `${unread.slice(0, NAMED).join(', ')}${unread.length > NAMED ? ' and others' : ''}`;
  return [
    unread.length > 0 && {
      code: 'lost-images',
      message: `${counted(unread.length, 'image')} with ${counted(labels, 'label')} could be read neither from the project nor from the originals: ${named}. If you can put the originals back, do so and recover again.`,
    },
    lostItems > 0 && {
      code: 'lost-items',
      message: `Too little was left of ${counted(lostItems, 'item')} with ${counted(lostLabels, 'label')}. Import their folders again.`,
    },
    parts.length > 0 && {
      code: 'lost-records',
      message: `Some ${new Intl.ListFormat('en-GB').format(parts)} could not be read, and no safety copy has them as they last were. Check the project before you rely on it.`,
    },
    (lostRuns > 0 || incomplete.includes('runs')) && {
      code: 'lost-runs',
      message: incomplete.includes('runs')
        ? 'The list of runs could not be read, so more may have been lost than are counted here. Classify again.'
        : `${counted(lostRuns, 'run', 'runs')} could not be read, and a safety copy holds none. Classify again.`,
    },
    {
      code: 'lost-history',
      message: 'The new project starts with nothing to undo, and its first fit describes the images again.',
    },
  ].filter((warning) => warning !== false);
}

async function rebuild(job: JobContext, file: string, partial: string): Promise<Omit<Recovery, 'out'>> {
  const salvaged = salvage(file, partial);
  const project = Project.open(partial);
  try {
    const pictures = versionOf(project, 'pictures');
    edit(project, 'recover', () => mendLabels(project, salvaged.incomplete.includes('answers')));
    await readAgain(project, job, itemsWithoutPixels(project));
    await cropAgain(new Step(project, 'recover'), job, itemsWithoutPixels(project, true));
    const unread = [...itemsWithoutPixels(project), ...itemsWithoutPixels(project, true)];
    const unreadLabels = labelsOn(project, unread);
    const warnings = lossWarnings(salvaged, itemPaths(project, unread), unreadLabels);
    const lost = salvaged.lostItems + unread.length;
    edit(project, 'recover', () => deleteItems(project, unread));
    // With every picture back, the runs are as current as they were.
    edit(project, 'recover', () =>
      setVersion(project, 'pictures', lost === 0 && pictures !== 'empty' ? pictures : undefined),
    );
    beginHistory(project);
    const questions = labelsByQuestion(project);
    return {
      items: itemCount(project),
      labelled: labelledItems(project),
      lost,
      labels: sum(questions.map(({ labels }) => labels)),
      labelsLost: salvaged.lostLabels + unreadLabels,
      questions,
      runs: salvaged.runs,
      runsLost: salvaged.lostRuns,
      warnings,
    };
  } finally {
    project.close();
  }
}

export async function recoverProject(job: JobContext, file: string, out: string): Promise<Recovery> {
  if (existsSync(out))
    throw new UserError(`${out} exists already, and Skewmix will not write over it. Choose another name.`);
  const partial = `${out}.${process.pid}.partial`;
  try {
    ensureFolder(dirname(out));
    const recovery = await rebuild(job, file, partial);
    renameSync(partial, out);
    return { out, ...recovery };
  } catch (error) {
    throw failedTo(`recover ${file}`, error);
  } finally {
    rmSync(partial, { force: true });
  }
}
