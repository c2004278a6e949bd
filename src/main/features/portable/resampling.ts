// The resizes of `model/features/resampling.ts`, for an image whose size is known only when the graph runs. ONNX's own
// Resize places and rounds pixels otherwise than sharp does, and a model notices. An image is rows × cols × channels.
import type { Size } from '../../../api/settings';
import {
  BLOCK_STEPS,
  LANCZOS_LOBES,
  LEAST_FILTERED,
  POSITION_STEPS,
  WEIGHT_STEPS,
} from '../../../model/features/resampling';
import { either, mapSlices, type Value } from './value';

interface Kernel {
  /** It is zero past this many pixels. */
  radius: number;
  weigh(distance: Value): Value;
}

/** Catmull and Rom's. */
export const CUBIC: Kernel = {
  radius: 2,
  weigh(distance) {
    const x = distance.abs().atMost(2);
    const near = x.squared().times(x.times(1.5).from(2.5)).from(1);
    const far = x.times(x.times(x.over(2).from(2.5)).from(4)).from(2);
    return far.where(x.isAbove(1), near);
  },
};

function sinc(x: Value): Value {
  const angle = x.times(Math.PI);
  return angle.apply('Sin').over(angle).where(x.isAbove(0), 1);
}

export const LANCZOS: Kernel = {
  radius: LANCZOS_LOBES,
  weigh(distance) {
    const x = distance.abs();
    return sinc(x)
      .times(sinc(x.over(LANCZOS_LOBES)))
      .where(x.isBelow(LANCZOS_LOBES), 0);
  },
};

/** Of whole numbers, with halves going up. */
export const roundedRatio = (above: Value, below: Value): Value =>
  above.times(2).plus(below).over(below.times(2));

/** Does to the columns what `change` does to rows. With the channels between the sides, the turning is several times quicker. */
const byColumns = (image: Value, change: (turned: Value) => Value): Value =>
  change(image.transposed(1, 2, 0)).transposed(2, 0, 1);

const clipped = (image: Value): Value => image.within(0, 255);

/** The edges repeat. */
export const linesAt = (image: Value, places: Value, axis = 0): Value =>
  image.at(places.within(0, image.sizeOf(axis).minus(1)), axis);

interface Filter {
  /** Output row i lies at `above[i]` over `below`. Single precision could not place it to a step. */
  above: Value;
  below: Value;
  reach: Value;
  weigh(distance: Value): Value;
}

function filterRows(image: Value, { above, below, reach, weigh }: Filter): Value {
  const positions = above.reshaped(-1, 1);
  const offsets = roundedRatio(positions.modulo(below).times(POSITION_STEPS), below);
  const taps = reach.times(2).plus(1).range().minus(reach);
  const weights = weigh(taps.as('float32').plus(0.5).minus(offsets.as('float32').over(POSITION_STEPS)));
  const steps = weights.over(weights.sum()).times(WEIGHT_STEPS).as('int64');
  const rows = linesAt(image.reshaped(0, -1), positions.over(below).plus(taps));
  const filtered = steps.as('float32').over(WEIGHT_STEPS).reshaped(0, 1, -1).dot(rows);
  return filtered.rounded().reshaped(0, image.sizeOf(1), -1);
}

/** A block at a time, so that a large photograph is never held in floats. */
function averageBlocks(image: Value, block: Value): Value {
  const count = image.sizeOf(0).plus(block).minus(1).over(block);
  const members = count.times(block).range().atMost(image.sizeOf(0).minus(1)).reshaped(-1, block);
  const ones = block.range().times(0).plus(1).as('float32').reshaped(1, -1);
  const rows = image.reshaped(0, -1);
  const [sums] = mapSlices(members, (places) => [
    { value: ones.dot(rows.at(places).as('float32')), shape: [1, null] },
  ]);
  const share = block.like(BLOCK_STEPS).over(block).as('float32').over(BLOCK_STEPS);
  return sums.plus(block.over(2).as('float32')).times(share).floor().reshaped(0, image.sizeOf(1), -1);
}

function shrinkRows(image: Value, length: Value, { radius, weigh }: Kernel): Value {
  const rows = image.sizeOf(0);
  const asItIs = (): Value => image.as('float32');
  function shrunk(): Value {
    const block = rows.over(length.times(LEAST_FILTERED)).atLeast(1);
    const span = length.times(block);
    const rest = rows.as('float32').over(span.as('float32'));
    const averaged = either(block.isAbove(1), () => averageBlocks(image, block), asItIs);
    return clipped(
      filterRows(averaged, {
        above: length.range().times(2).plus(1).times(rows),
        below: span.times(2),
        reach: roundedRatio(rows.times(radius), span),
        weigh: (distance) => weigh(distance.over(rest)),
      }),
    );
  }
  return either(rows.isAbove(length), shrunk, asItIs);
}

const growRows = (image: Value, length: Value): Value =>
  filterRows(image, {
    above: length.range().times(image.sizeOf(0)),
    below: length,
    reach: length.like(CUBIC.radius),
    weigh: CUBIC.weigh,
  });

/** Brings each side down to its length, which is a scalar, if it is longer. */
export const shrunkTo = (image: Value, rows: Value, cols: Value, kernel: Kernel): Value =>
  byColumns(shrinkRows(image, rows, kernel), (turned) => shrinkRows(turned, cols, kernel));

/** Shrinks with the kernel, and then grows with a cubic one if it must. */
export function stretched(image: Value, size: Size, kernel: Kernel): Value {
  const rows = image.integers([size.rows], []);
  const cols = image.integers([size.cols], []);
  const shrunk = shrunkTo(image, rows, cols, kernel);
  const mustGrow = image.sizeOf(0).isBelow(rows).or(image.sizeOf(1).isBelow(cols));
  const grown = (): Value =>
    clipped(
      growRows(
        byColumns(shrunk, (turned) => growRows(turned, cols)),
        rows,
      ),
    );
  return either(mustGrow, grown, () => shrunk).reshaped(size.rows, size.cols, -1);
}

/** Its rows come out 2·`length` times too large, so that they are whole numbers and round as they should. */
function sampleRows(image: Value, length: number): Value {
  const rows = image.sizeOf(0);
  const steps = 2 * length;
  const positions = rows.like(length).range().times(2).plus(1).times(rows).minus(length).atLeast(0);
  const before = positions.over(steps);
  const past = positions.modulo(steps).as('float32').reshaped(-1, 1, 1);
  return linesAt(image, before)
    .times(past.from(steps))
    .plus(linesAt(image, before.plus(1)).times(past));
}

export const pointSampled = (image: Value, { rows, cols }: Size): Value =>
  byColumns(sampleRows(image, rows), (turned) => sampleRows(turned, cols))
    .over(4 * rows * cols)
    .rounded();
