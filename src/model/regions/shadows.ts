// A dark thing on a dark ground stands out no more than its own shadow does. But the shadow is smooth, and has the ground's hue.

import { bestBy } from '../numeric/arrays';
import { quantile } from './background';
import { boxBlurred, type Grid, partsOf, windowAround } from './blobs';
import { encloses, hullOf, type Point } from './outlines';

// These were chosen on the seeds of docs/regions.md.
/** A shadow is darker than the ground, within this distance of its hue, and under this share of the thing's steep slopes. */
const SHADOW = { hue: 4, slope: 0.5, steepQuantile: 0.9 };
/** What is left must be between these shares of the whole. Less is a spot on a smooth thing, and more is not worth the change. */
const BODY = { least: 0.35, most: 0.85 };
const MARGIN = 3;

/** The part of a thing that lies among its edges, marks and colours. */
export function withoutShadow(
  grid: Grid,
  lab: Float32Array[],
  strengths: Float32Array,
  thing: Int32Array,
): Int32Array {
  const window = windowAround(grid, thing, MARGIN, true);
  const { cols } = window;
  const around = new Int32Array(window.rows * cols).map((_, at) => window.outer(at));
  const ground = around.filter((at) => strengths[at] === 0);
  if (ground.length === 0) return thing;
  const meanOf = (channel: Float32Array, pixels: Int32Array): number =>
    pixels.reduce((total, at) => total + channel[at], 0) / pixels.length;
  const usual = lab.map((channel) => meanOf(channel, ground));
  if (meanOf(lab[0], thing) > usual[0]) return thing;

  const [light, a, b] = lab.map((channel) =>
    boxBlurred(
      window,
      new Float32Array(around).map((at) => channel[at]),
      1,
    ),
  );
  const own = thing.map(window.inner);
  const slopes = new Float32Array(own).map(
    (at) => Math.sqrt((light[at + 1] - light[at - 1]) ** 2 + (light[at + cols] - light[at - cols]) ** 2) || 0,
  );
  const steep = SHADOW.slope * quantile(slopes, SHADOW.steepQuantile);
  const isShadow = (at: number, i: number): boolean =>
    slopes[i] < steep &&
    light[at] < usual[0] &&
    (a[at] - usual[1]) ** 2 + (b[at] - usual[2]) ** 2 < SHADOW.hue ** 2;
  const body = own.filter((at, i) => !isShadow(at, i));
  if (body.length === 0 || body.length > BODY.most * thing.length) return thing;

  const pointOf = (at: number): Point => [at % cols, Math.floor(at / cols)];
  const hull = hullOf(Array.from(body, pointOf));
  const isBody = new Set(body);
  const kept = own.filter((at) => isBody.has(at) || encloses(hull, pointOf(at)));
  if (kept.length < BODY.least * thing.length || kept.length > BODY.most * thing.length) return thing;
  return bestBy(partsOf(grid, kept.map(window.outer)), ({ length }) => length);
}
