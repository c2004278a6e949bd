// Where one side of the matrices is time, an item is shown as curves.
import { type CurveFrame, linesOf } from '../../api/curves';
import { itemCurvesSvg } from '../../api/figures/item-curves';
import type { Extent } from '../../api/figures/matrices';
import type { Sides } from '../../api/sides';
import { range } from '../../model/numeric/arrays';
import { type Matrix, toMatrix } from '../../model/numeric/stack';
import { type Media, thumbnailOf } from '../formats/thumbnails';
import { exactValues, type WorkingCopy } from '../formats/working-copy';
import { allIds, readCopy } from '../store/items/items';
import { readSides, type TimeSide, timeSideOf } from '../store/items/sides';
import { derived } from '../store/project/derived';
import type { Project } from '../store/project/project';
import { readingRules } from '../store/sources/sources';

/** A measurement's extent is that of so many items, less this share of their values at each end. */
const SAMPLED_ITEMS = 300;
const WILD_SHARE = 0.04;

const matrixOf = (copy: WorkingCopy): Matrix => toMatrix(exactValues(copy), copy.rows, copy.cols);

const frameAlong = derived(['pictures'], (project, side: TimeSide): CurveFrame | null => {
  const ids = allIds(project);
  const count = Math.min(ids.length, SAMPLED_ITEMS);
  const copies = range(count).map((i) => readCopy(project, ids[Math.floor((i * ids.length) / count)]));
  const time = count > 0 && readSides(project, copies[0]).time;
  if (!time) return null;
  const items = copies.map((copy) => linesOf(matrixOf(copy), side));
  const extents = items[0].map((_, line): Extent => {
    const values = Float64Array.from(
      items.flatMap((lines) => lines[line] ?? []).filter(Number.isFinite),
    ).sort();
    const cut = Math.floor(WILD_SHARE * values.length);
    return [values[cut] ?? 0, values[values.length - 1 - cut] ?? 0];
  });
  return { ...time, extents };
});

/** Null unless one side is time. */
function curveFrame(project: Project): CurveFrame | null {
  const side = timeSideOf(project);
  return side && frameAlong(project, side);
}

/** The frame for a model's draws. Each of its measurements has the extent that the items have for the one of that name. */
export function modelFrame(project: Project, sides: Sides): CurveFrame | undefined {
  const frame = curveFrame(project);
  if (!frame || !sides.time) return undefined;
  const across = sides.time.side === 'rows' ? 'columns' : 'rows';
  const known = readingRules(project).sides?.[across] ?? sides[across];
  return {
    ...sides.time,
    extents: sides[across].map((name) => frame.extents[known.indexOf(name)] ?? [0, 0]),
  };
}

/** Returns the way to make each item's thumbnail. */
export function thumbnailer(project: Project): (id: number) => Media {
  const frame = curveFrame(project);
  return (id) => {
    const copy = readCopy(project, id);
    return frame
      ? { type: 'image/svg+xml', body: Buffer.from(itemCurvesSvg(matrixOf(copy), frame)) }
      : thumbnailOf(copy);
  };
}
