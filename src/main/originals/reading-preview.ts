import type { ReadingChoices } from '../../api/imports';
import { dataUrl, thumbnailOf } from '../formats/thumbnails';
import { decodeBatch } from '../reading/decode-pool';
import { DEPTHS, type Levels, rangeFor } from '../reading/levels';
import { bytesInStamp } from '../reading/stamps';
import type { Project } from '../store/project/project';
import { itemsWithChoices } from '../store/sources/outdated-sources';
import { hasChosenRange, readingRules, readOrigins } from '../store/sources/sources';
import type { JobContext } from '../workers/job';
import { checkOriginals, isStillThePicture, placeOf } from './originals';

const PREVIEWED = 6;

/** A few items as they would look with these choices, as data URLs. Nothing is saved. */
export async function previewReading(
  job: JobContext,
  project: Project,
  choices: ReadingChoices,
): Promise<{ id: number; url: string }[]> {
  const origins = readOrigins(project, itemsWithChoices(project, PREVIEWED));
  const states = await checkOriginals(job, project, origins);
  const present = origins.filter((_, i) => isStillThePicture(states[i]));
  const ids = present.map(({ item }) => item);
  const refs = present.map((origin) => ({
    ...placeOf(origin),
    stamp: origin.stamp,
    bytes: bytesInStamp(origin.stamp),
  }));
  const rules = readingRules(project);
  const bands = choices.bands === 'auto' ? undefined : (choices.bands ?? rules.bands);
  const { range } = choices;
  const levels: Levels = { ...rules, bands, arrays: 'images', ...(range && { each: range === 'each' }) };
  if (typeof range === 'object') for (const depth of DEPTHS) levels[depth] = range;
  else if (range === 'auto' && (hasChosenRange(project) || String(bands) !== String(rules.bands))) {
    // These few stand in for the collection.
    const measured = (await decodeBatch(job, refs, levels)).flatMap((result) =>
      'seen' in result ? result : [],
    );
    for (const depth of DEPTHS) {
      const seen = measured.flatMap((each) => (each.depth === depth && each.seen) || []);
      if (seen.length > 0) levels[depth] = rangeFor(depth, seen);
    }
  }
  const results = await decodeBatch(job, refs, { ...levels, final: true });
  return results.flatMap((result, i) =>
    'copy' in result ? { id: ids[i], url: dataUrl(thumbnailOf(result.copy)) } : [],
  );
}
