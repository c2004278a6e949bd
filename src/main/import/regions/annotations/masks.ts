// Finds the masks of a set, and turns them into sheets like those of any other format.
import { dirname, parse } from 'node:path';
import { Cancelled, causeOf } from '../../../../api/errors';
import { bestBy } from '../../../../model/numeric/arrays';
import { areaWithin, type Box } from '../../../../model/regions/outlines';
import { classListFinder } from '../../../reading/annotations/class-lists';
import { mayBeMask, type Sheet } from '../../../reading/annotations/files';
import { type Annotation, isShape, type Reading } from '../../../reading/annotations/format';
import type { Shelf } from '../../../reading/annotations/shelf';
import { decodersOf } from '../../../reading/decode-pool';
import { withLocated } from '../../../reading/locate';
import { mapInOrder } from '../../../workers/in-order';
import type { JobContext } from '../../../workers/job';
import { MOSTLY, shareInside } from '../overlap';
import { isNamedForObjects, type MaskFile, maskMeaning } from './mask-meaning';
import { ANNOTATION_FOLDER } from './matching';

/** What Cellpose, ilastik and others add to a picture's name. */
const MASK_ENDING =
  /[-_ .](cp_masks|masks?|seg|labels?|gt|instances?|object ?(identities|predictions)|simple ?segmentation)$/i;

/** Each with no annotations yet. In a set that has nothing else, any image may be a mask. */
export function maskSheets({ files }: Shelf, location: string, isAlone: boolean): Sheet[] {
  const all = files
    .filter((file) => mayBeMask(file) && !/visuali[sz]ation$/i.test(dirname(file)))
    .map((file) => {
      const stem = parse(file).name;
      return { file, name: stem.replace(MASK_ENDING, ''), otherName: stem, annotations: [] };
    });
  const named = all.filter(
    ({ file, name, otherName }) =>
      name !== otherName || ANNOTATION_FOLDER.test(dirname(file.slice(location.length))),
  );
  return named.length > 0 || !isAlone ? named : all;
}

export interface WantedMask {
  sheet: Sheet;
  picture: number;
  /** The picture's tiles, in shares of its size. A mask only labels those. */
  boxes: Box[];
}

export interface ReadMask extends WantedMask {
  /** For each tile. */
  classes?: (string | undefined)[];
  /** Why it could not be read, as a clause. */
  problem?: string;
}

/** Each object takes the class of the smallest patch that holds it. That patch may hold several, so it is no object itself. */
function lendClasses(objects: Annotation[], patches: Annotation[]): void {
  const lenders = patches.filter(isShape);
  for (const object of objects.filter(isShape)) {
    const holders = lenders.filter(({ outline }) => shareInside(object.outline, outline) > MOSTLY);
    if (holders.length === 0) continue;
    const holder = bestBy(holders, ({ outline }) => -areaWithin(outline));
    object.className = holder.className;
    holder.onlyGivesClass = true;
  }
}

export async function readMasks(
  job: JobContext,
  shelf: Shelf,
  wanted: WantedMask[],
  reading: Reading,
): Promise<ReadMask[]> {
  const listFor = classListFinder(shelf, reading);
  const outcomes = mapInOrder(wanted, job.cores, ({ sheet, boxes }) =>
    withLocated([shelf.placeOf(sheet.file)], job.signal, async ([ref]) => {
      if ('reason' in ref) throw new Error(ref.reason);
      return decodersOf(job).use(job.signal, (child) => child.call('readMask', { ref, boxes }));
    }).catch((error) => (error instanceof Cancelled ? Promise.reject(error) : causeOf(error))),
  );
  const failed: ReadMask[] = [];
  const files: (WantedMask & MaskFile)[] = [];
  for await (const mask of outcomes) {
    const done = failed.length + files.length;
    const { file } = wanted[done].sheet;
    job.report({ stage: 'Reading the masks', done, total: wanted.length });
    if (typeof mask === 'string') failed.push({ ...wanted[done], problem: mask });
    else files.push({ ...wanted[done], file, mask, list: await listFor(file) });
  }

  function interpret(own: typeof files, areObjects: boolean): ReadMask[] {
    const meaning = maskMeaning(own, reading.assumptions, areObjects);
    return own.map((each) => {
      const { sheet, picture, boxes, mask } = each;
      const extent = { width: mask.width, height: mask.height };
      const classes = boxes.length > 0 ? meaning.classesOf(each) : undefined;
      return {
        sheet: { ...sheet, extent, annotations: meaning.annotationsOf(each) },
        picture,
        boxes,
        classes,
      };
    });
  }
  const ofObjects = files.filter(({ file }) => isNamedForObjects(file));
  const others = files.filter(({ file }) => !isNamedForObjects(file));
  if (ofObjects.length === 0 || others.length === 0) return [...interpret(files, false), ...failed];
  const objects = interpret(ofObjects, true).filter(({ classes }) => !classes);
  const classes = interpret(others, false);
  const byPicture = new Map(classes.map(({ picture, sheet }) => [picture, sheet.annotations]));
  for (const { picture, sheet } of objects) lendClasses(sheet.annotations, byPicture.get(picture) ?? []);
  return [...objects, ...classes, ...failed];
}
