// Regions that a person draws or splits.
import { bestBy } from '../../../model/numeric/arrays';
import { cornersOf, measure, type Outline, type Point, splitOutline } from '../../../model/regions/outlines';
import { UserError } from '../../../model/user-error';
import { onPicture, type PictureFile, pictureFile, requireRoom, shapeOf } from '../../originals/pictures';
import { Step } from '../../store/history/writer';
import { rememberDeleted } from '../../store/items/deleted-regions';
import { countRegions, readCutting, regionsAmong, regionsOf, type Shape } from '../../store/items/regions';
import { deleteItems } from '../../store/items/removal';
import type { Project } from '../../store/project/project';
import type { JobContext } from '../../workers/job';
import { type PlannedShape, saveShapes } from './cut';
import { isDrawnOver, MOSTLY, shareInside } from './overlap';

/** In square pixels. Less is a slip of the hand. */
const LEAST_DRAWN_AREA = 9;
/** A split that leaves this share of an object in one part has only trimmed it. Two objects that touch are nearer in size. */
const TRIMMED = 0.8;

const areaOf = ({ outline }: Shape): number => measure(outline as Outline).area;

function drawnShape(outline: Outline, { extent }: PictureFile): Shape {
  const shape = { ...shapeOf(outline, extent), isDrawn: true };
  if (areaOf(shape) < LEAST_DRAWN_AREA) throw new UserError('That is too small to be a region.');
  return shape;
}

/** The shapes take the place of the regions in `replaced`. One that has such a region's id keeps its answers. */
async function saveDrawn(
  step: Step,
  job: JobContext,
  picture: { id: number; file: PictureFile },
  shapes: PlannedShape[],
  replaced: number[],
): Promise<number[]> {
  const { project } = step;
  requireRoom(countRegions(project) + 1, 'Remove some first.');
  const kept = shapes.flatMap(({ id }) => id ?? []);
  const makeWay = (): void => {
    rememberDeleted(project, replaced);
    deleteItems(
      project,
      replaced.filter((id) => !kept.includes(id)),
    );
    // Whoever draws an object wants it counted.
    for (const id of kept) project.run('UPDATE items SET excluded = 0 WHERE id = ?', id);
  };
  const cutting = readCutting(project) ?? { frame: 0 };
  const saved = await step.whole(job.signal, () =>
    saveShapes(step, job, picture.id, picture.file, shapes, cutting, makeWay),
  );
  return saved.map(({ id }) => id as number);
}

/** The object in the box gets its own outline where that can be found, and replaces those that it is drawn over. */
export async function drawRegion(
  project: Project,
  job: JobContext,
  picture: number,
  [x, y]: Point,
  to: Point,
): Promise<number[]> {
  if (regionsAmong(project, [picture]).length > 0)
    throw new UserError('A box is drawn on a picture, and not on one of its regions.');
  const file = await pictureFile(project, job, picture);
  const box = drawnShape(cornersOf({ x, y, w: to[0] - x, h: to[1] - y }), file);
  const traced = await onPicture(job, file, 'traceInBox', { box: box.box });
  const isTraced = traced !== null && measure(traced).area >= LEAST_DRAWN_AREA;
  const shape = isTraced ? drawnShape(traced, file) : { ...box, isBox: true };
  const under = regionsOf(project, picture).filter((region) => isDrawnOver(shape, region));
  const isSameObject =
    under.length === 1 && shareInside(under[0].outline as Outline, box.outline as Outline) > MOSTLY;
  return saveDrawn(
    new Step(project, 'draw a box'),
    job,
    { id: picture, file },
    [{ ...shape, id: isSameObject ? under[0].id : undefined }],
    under.map(({ id }) => id),
  );
}

/** An answer was for the whole, so it stays only with a part that is nearly the whole. */
export async function splitRegion(
  project: Project,
  job: JobContext,
  id: number,
  from: Point,
  to: Point,
): Promise<number[]> {
  const [region] = regionsAmong(project, [id]);
  const outlines = region?.outline ? splitOutline(region.outline, from, to) : [];
  if (outlines.filter(({ length }) => length > 2).length < 2)
    throw new UserError('Draw the line right across an object to split it.');
  const file = await pictureFile(project, job, region.picture);
  const parts: PlannedShape[] = outlines.map((outline) => ({
    ...drawnShape(outline, file),
    isBox: region.isBox,
  }));
  const larger = bestBy(parts, areaOf);
  if (areaOf(larger) >= TRIMMED * areaOf(region)) larger.id = id;
  return saveDrawn(new Step(project, 'split a region'), job, { id: region.picture, file }, parts, [id]);
}
