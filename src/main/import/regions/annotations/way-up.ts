// Phones store pictures on their side. Some tools draw on the picture as it is stored, and others on the upright one,
// and the size that a file states does not say which.
import { Cancelled } from '../../../../api/errors';
import { range, sum } from '../../../../model/numeric/arrays';
import {
  boxAround,
  type Extent,
  matchBoxes,
  type Outline,
  type Point,
} from '../../../../model/regions/outlines';
import { placeOf } from '../../../originals/originals';
import { pictureFile, shapesBy, USUAL_FINDER } from '../../../originals/pictures';
import type { Sheet } from '../../../reading/annotations/files';
import { isShape, SHARES } from '../../../reading/annotations/format';
import type { Assumptions } from '../../../reading/assumptions';
import { decodersOf } from '../../../reading/decode-pool';
import { withLocated } from '../../../reading/locate';
import type { Project } from '../../../store/project/project';
import { readOrigin } from '../../../store/sources/sources';
import type { JobContext } from '../../../workers/job';
import { unlessUnread } from '../cut';

export interface MatchedSheet {
  sheet: Sheet;
  picture: number;
  /** Of the upright picture. */
  extent: Extent;
}

type Way = 'upright' | 'stored';
type Move = (point: Point) => Point;

/** From a point of the picture as it is stored, to one of the upright picture. Both are in shares, by the EXIF tag's values. */
const UPRIGHT: Record<number, Move> = {
  2: ([x, y]) => [1 - x, y],
  3: ([x, y]) => [1 - x, 1 - y],
  4: ([x, y]) => [x, 1 - y],
  5: ([x, y]) => [y, x],
  6: ([x, y]) => [1 - y, x],
  7: ([x, y]) => [1 - y, 1 - x],
  8: ([x, y]) => [y, 1 - x],
};
/** Two sizes are of one shape within this factor. */
const SAME_SHAPE = 1.03;
/** So many pictures of each sort have their tag read, and so many have their objects found, to decide for the set. */
const SAMPLED = { tags: 24, pixels: 3 };
/** A box may run over its picture's edge by this share. */
const OVERRUN = 0.03;

const onItsSide = ({ width, height }: Extent): Extent => ({ width: height, height: width });
const isShapeOf = (a: Extent, b: Extent): boolean =>
  Math.abs(Math.log((a.width * b.height) / (a.height * b.width))) < Math.log(SAME_SHAPE);
const statesOtherShape = ({ sheet, extent }: MatchedSheet): boolean =>
  sheet.extent !== undefined && sheet.extent !== SHARES && !isShapeOf(sheet.extent, extent);

/** Null where the sheet is for a picture of another shape. */
function moveOf(matched: MatchedSheet, orientation: number, wanted: Way): Move | null {
  const { sheet, extent } = matched;
  const isSideways = orientation >= 5;
  const stored = isSideways ? onItsSide(extent) : extent;
  let drawnOn = sheet.extent ?? (wanted === 'stored' ? stored : extent);
  let way = wanted;
  if (statesOtherShape(matched)) {
    if (!isShapeOf(drawnOn, stored)) return null;
    if (way === 'upright') drawnOn = onItsSide(drawnOn);
  } else if (drawnOn !== SHARES && !isShapeOf(drawnOn, stored)) way = 'upright';
  const turn = (way === 'stored' && UPRIGHT[orientation]) || ((point: Point) => point);
  return ([x, y]) => {
    const [across, down] = turn([x / drawnOn.width, y / drawnOn.height]);
    return [across * extent.width, down * extent.height];
  };
}

const outlinesOf = ({ sheet }: MatchedSheet, move: Move | null): Outline[] =>
  move ? sheet.annotations.filter(isShape).map(({ outline }) => outline.map(move)) : [];

const countOutside = (matched: MatchedSheet, move: Move | null): number =>
  outlinesOf(matched, move).filter((outline) =>
    outline.some(([x, y]) =>
      [x / matched.extent.width, y / matched.extent.height].some(
        (share) => share < -OVERRUN || share > 1 + OVERRUN,
      ),
    ),
  ).length;

const spread = <Item>(items: Item[], most: number): Item[] =>
  range(Math.min(most, items.length)).map(
    (i, _, { length }) => items[Math.floor((i * items.length) / length)],
  );

/** Decides for the whole set. Returns each sheet's way into its picture's own pixels. */
export async function movesOf(
  project: Project,
  job: JobContext,
  sheets: MatchedSheet[],
  assumptions: Assumptions,
): Promise<(Move | null)[]> {
  const orientations = new Map<number, number>();
  async function readTags(some: MatchedSheet[]): Promise<void> {
    for (const { picture } of some) {
      if (orientations.has(picture)) continue;
      const origin = readOrigin(project, picture);
      const orientation = await withLocated([placeOf(origin)], job.signal, async ([ref]) =>
        'reason' in ref ? 1 : decodersOf(job).use(job.signal, (child) => child.call('orientationOf', ref)),
      ).catch((error) => (error instanceof Cancelled ? Promise.reject(error) : 1));
      orientations.set(picture, orientation);
    }
  }
  const moveFor = (each: MatchedSheet, way: Way): Move | null =>
    moveOf(each, orientations.get(each.picture) ?? 1, way);
  const differs = (each: MatchedSheet): boolean =>
    String(moveFor(each, 'stored')?.([0.1, 0.2])) !== String(moveFor(each, 'upright')?.([0.1, 0.2]));

  /** How many more of the objects that can be seen lie under the shapes as stored than upright. */
  async function leadOfStored(each: MatchedSheet): Promise<number> {
    const found = await unlessUnread({ project }, each.picture, [], async () =>
      shapesBy(job, await pictureFile(project, job, each.picture), USUAL_FINDER),
    );
    const seen = found && !found.problem ? found.shapes.map(({ box }) => box) : [];
    const hits = (way: Way): number => {
      const drawn = outlinesOf(each, moveFor(each, way)).filter(({ length }) => length > 1);
      return matchBoxes(
        drawn.map((outline) => boxAround(outline, each.extent)),
        seen,
        0.5,
      ).length;
    };
    return hits('stored') - hits('upright');
  }

  async function decide(inDoubt: MatchedSheet[]): Promise<Way> {
    const outside = (way: Way): number => sum(inDoubt.map((each) => countOutside(each, moveFor(each, way))));
    let lead = outside('upright') - outside('stored');
    let sign = `More of the annotations fit inside them ${lead > 0 ? 'as they are stored' : 'upright'}.`;
    if (lead === 0) {
      lead = sum(await Promise.all(spread(inDoubt, SAMPLED.pixels).map(leadOfStored)));
      sign = `More of the annotations lie on objects ${lead > 0 ? 'as the pictures are stored' : 'when the pictures are upright'}.`;
    }
    if (lead === 0) sign = 'Nothing shows which way up the annotations were drawn, so check them.';
    const options: [Way, string][] = [
      ['upright', 'take them as drawn on the upright pictures'],
      ['stored', 'turn them with their pictures'],
    ];
    if (lead > 0 || (lead === 0 && inDoubt.some(statesOtherShape))) options.reverse();
    return assumptions.decide('way-up', `Some pictures are stored turned. ${sign}`, options);
  }

  const drawn = sheets.filter(({ sheet }) => sheet.annotations.some(isShape));
  await readTags(sheets.filter(statesOtherShape));
  await readTags(
    spread(
      drawn.filter((each) => countOutside(each, moveFor(each, 'upright')) > 0),
      SAMPLED.tags,
    ),
  );
  await readTags(spread(drawn, SAMPLED.tags));
  const inDoubt = drawn.filter(differs);
  const way = inDoubt.length > 0 ? await decide(inDoubt) : 'upright';
  if (way === 'stored') await readTags(drawn);
  return sheets.map((each) => moveFor(each, way));
}
