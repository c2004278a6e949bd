// The range of one deep image's values, leaving out what is no measurement: no-data values and hot or dead pixels.
import type { Range } from '../../../api/imports';
import { withoutStrays } from '../levels';
import type { Samples } from '../readers/document';

/** About this many values stand for an image. */
const SAMPLED_VALUES = 50_000;
/** Its multiples spread evenly over an image of any width. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
/** A value that many pixels share is a filler if it lies this many times the others' span away from them. */
const FILLER_DISTANCE = 3;
/** With fewer different values than this, the image is a mask, and each value counts. */
const LEAST_LEVELS = 16;
/** Fillers such as the largest float are never measurements. */
const LARGEST_MEASUREMENT = 1e30;

export const isMeasurement = (value: number, noData?: number): boolean =>
  Math.abs(value) < LARGEST_MEASUREMENT && value !== noData && value !== Math.fround(noData ?? Number.NaN);

function sampledPlaces({ rows, cols, channels, hasAlpha, data, noData }: Samples): number[] {
  const pixels = rows * cols;
  const colours = channels - (hasAlpha ? 1 : 0);
  const count = Math.min(pixels, Math.floor(SAMPLED_VALUES / colours));
  const places: number[] = [];
  for (let i = 0; i < count; i++) {
    const pixel = count === pixels ? i : Math.floor(((i + ((i * GOLDEN_RATIO) % 1)) * pixels) / count);
    for (let at = pixel * channels; at < pixel * channels + colours; at++)
      if (isMeasurement(data[at], noData)) places.push(at);
  }
  return places;
}

/** Without an undeclared no-data value at either end, such as −9999 or a border of zeros. */
function withoutFillers(sorted: Float64Array): Float64Array {
  const inner = sorted.subarray(sorted.lastIndexOf(sorted[0]) + 1, sorted.indexOf(sorted[sorted.length - 1]));
  let levels = 0;
  for (let i = 0; i < inner.length && levels < LEAST_LEVELS; i++) if (inner[i] !== inner[i - 1]) levels++;
  if (levels < LEAST_LEVELS) return sorted;
  const { low, high } = withoutStrays(inner, inner);
  const reach = FILLER_DISTANCE * (high - low);
  const start = inner[0] - sorted[0] > reach ? sorted.indexOf(inner[0]) : 0;
  const isTopFiller = sorted[sorted.length - 1] - inner[inner.length - 1] > reach;
  return sorted.subarray(
    start,
    isTopFiller ? sorted.lastIndexOf(inner[inner.length - 1]) + 1 : sorted.length,
  );
}

/** The middle of the values, against which a lone pixel is judged. */
const BULK = [0.05, 0.95];

/** Null for an image with no measurement in it. */
export function valueRange(samples: Samples): Range | null {
  const { data, cols, channels } = samples;
  const places = sampledPlaces(samples);
  if (places.length === 0) return null;
  const sorted = withoutFillers(new Float64Array(places.map((at) => data[at])).sort());
  const [low, high] = BULK.map((share) => sorted[Math.floor(share * sorted.length)]);
  const least = sorted[0];
  const most = sorted[sorted.length - 1];
  const span = high - low;
  if (span === 0 || (least >= low - span && most <= high + span)) return withoutStrays(sorted, sorted);
  // A real spot lights the pixels beside it, and a faulty pixel stands alone.
  const steps = [-channels, channels, -cols * channels, cols * channels];
  const isSupported = (at: number, edge: number): boolean =>
    steps.some((step) => (data[at + step] - edge) / (data[at] - edge) > 0.25);
  const isSound = (at: number): boolean =>
    data[at] >= least &&
    data[at] <= most &&
    (data[at] > high + span ? isSupported(at, high) : data[at] >= low - span || isSupported(at, low));
  const sound = new Float64Array(places.filter(isSound).map((at) => data[at])).sort();
  return withoutStrays(sound, sound);
}
