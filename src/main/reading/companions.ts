// Files that only accompany a source's images, and are no examples themselves.
import type { AssumptionName } from '../../api/assumptions';
import { counted } from '../../api/wording';
import { groupBy } from '../../model/numeric/arrays';
import type { Assumptions } from './assumptions';
import { isSplitName } from './classes/folder-names';
import { hasImageName } from './file-names';
import { type FoundFile, pathOf } from './walk';

const MASKS = 'masks?|seg(mentations?)?(class|object)?|gt|ground[_ -]?truths?|labels?|annotations?|trimaps?';
const THUMBNAILS = 'thumb(nail)?s?|tn|previews?';
const IMAGES = 'images?|imgs?|jpegimages|photos|originals?|full|raw';

/** As a folder, at the end of a folder's name, or at either end of a file's. Removing it leaves the original's path. */
const marker = (words: string): RegExp =>
  new RegExp(
    `(?<=^|/)(${words})/|[_ .-](${words})(?=/)|[_ .-](${words})([_-]?\\d{1,2}|[\\da-f-]{36})?$|(?<=^|/)(${words})[_-](?=[^/]*$)`,
    'g',
  );

const MARKED: [AssumptionName, RegExp][] = [
  ['masks', marker(MASKS)],
  ['thumbnails', marker(THUMBNAILS)],
];
const IMAGE_MARKER = marker(IMAGES);
const ANY_WORD = new RegExp(`${MASKS}|${THUMBNAILS}`, 'i');

const REASONS: Partial<Record<AssumptionName, string>> = {
  masks: 'like masks of the other images',
  thumbnails: 'like thumbnails of the other images',
  links: 'like links to other files in the same folder',
  'own-exports': 'like copies that this project exported',
};

const stemOf = (file: FoundFile): string =>
  pathOf(file)
    .toLowerCase()
    .replace(/\.[^./]+$/, '');
const withoutSplits = (key: string): string =>
  key.replace(/([^/]*)\//g, (folder, name) => (isSplitName(name) ? '' : folder));

export interface Suspect {
  file: FoundFile;
  kind: AssumptionName;
  /** What its original must be called, where its own name is not proof enough. */
  original?: string;
}

/** `exports` are the folders below the source that the project wrote, each with a slash at its end. */
export function suspectOf(file: FoundFile, exports: string[]): Suspect | undefined {
  if (file.isSecondName) return { file, kind: 'links' };
  if (exports.some((folder) => file.below.startsWith(folder))) return { file, kind: 'own-exports' };
  if (!ANY_WORD.test(pathOf(file)) || !hasImageName(pathOf(file))) return undefined;
  const stem = stemOf(file);
  for (const [kind, marks] of MARKED) {
    const original = stem.replace(marks, '');
    if (original !== stem) return { file, kind, original: original.replace(IMAGE_MARKER, '') };
  }
  return undefined;
}

/** A name alone proves nothing, since `mask` may be a class. Most of a folder's suspects must have their originals. */
export async function confirmSuspects(
  suspects: Suspect[],
  others: Iterable<FoundFile> | AsyncIterable<FoundFile>,
): Promise<Suspect[]> {
  const unfound = new Set(suspects.flatMap(({ original }) => original ?? []));
  if (unfound.size > 0)
    for await (const file of others) {
      const key = stemOf(file).replace(IMAGE_MARKER, '');
      unfound.delete(key);
      // An instrument may end the names of an image and of its thumbnail with different UUIDs.
      unfound.delete(key.replace(/[\da-f-]{36}$/, ''));
      // As ground_truth/crack/1_mask.png belongs to test/crack/1.png.
      if (withoutSplits(key).includes('/')) unfound.delete(withoutSplits(key));
    }
  const folders = groupBy(suspects, ({ file, kind }) => `${kind} ${pathOf(file).replace(/[^/]*$/, '')}`);
  return [...folders.values()].flatMap((own) =>
    own.filter(({ original = '' }) => !unfound.has(original)).length > own.length / 2 ? own : [],
  );
}

/** Those of them that are to be left out. */
export function leftOutOf(companions: Suspect[], assumptions: Assumptions): Suspect[] {
  return [...groupBy(companions, ({ kind }) => kind)].flatMap(([kind, own]) => {
    const reason = `${counted(own.length, 'file looks', 'files look')} ${REASONS[kind]}, such as ${pathOf(own[0].file)}.`;
    return assumptions.decide(kind, reason, { skip: 'leave them out', import: 'import them too' }) === 'skip'
      ? own
      : [];
  });
}
