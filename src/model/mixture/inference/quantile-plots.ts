// Does it fit? Each component's items are set against draws from it, by their Mahalanobis distances from its centre.
import { range } from '../../numeric/arrays';
import type { Engine } from '../../numeric/kernels/engine';
import { createRandom, drawByWeight, type Random } from '../../numeric/random';
import { gigSampler, peakOf } from '../../numeric/special/gig';
import { type Stack, selectItems } from '../../numeric/stack';
import { type CellVariances, measureVariances } from '../cell-variances';
import { responsibilities } from '../class-scores';
import { logJoints } from '../densities';
import { runEcm } from '../ecm';
import { FAMILIES } from '../families/index';
import { observedCells } from '../gaps/gap-items';
import { roughlyFilled } from '../gaps/rough-fill';
import type { Component, Mixture } from '../mixture';
import { NO_PRIOR, WEAK_PRIOR } from '../prior';
import { SEARCH_DEFAULTS } from '../search/plan';
import { startFromPartition } from '../starts';

/** The distance of the item of some rank, and the median and the 95% band of the draws of that rank. */
export interface QuantilePoint {
  observed: number;
  expected: number;
  low: number;
  high: number;
}

export interface QuantilePlots {
  items: number;
  fitted: QuantilePoint[];
  /** Under a matrix normal fitted to the same items. Null when the component is one itself, or none can be fitted. */
  normal: QuantilePoint[] | null;
}

/** Of 199 draws, the fifth least and the fifth most make a 95% band. */
const DRAWS = 199;
const BAND_RANK = 4;
/** A plot shows evenly spaced ranks, and all of the farthest items, which are what tells tails apart. */
const EVEN_POINTS = 100;
const FARTHEST_POINTS = 20;
const FEWEST_ITEMS = 5;
const NORMAL_ITERATIONS = 50;

/** Each item's δ from `centre`, over the cells that it has. A matrix normal's log density falls by δ/2 from its top. */
function squaredDistances(
  engine: Engine,
  mixture: Mixture,
  component: Component,
  centre: Float64Array,
  data: Stack,
): Float64Array {
  const normal: Mixture = {
    ...mixture,
    family: 'normal',
    components: [{ ...component, M: centre, A: new Float64Array(centre.length), tail: {} }],
  };
  const top = logJoints(engine, normal, withGapsOf(data, centre));
  return logJoints(engine, normal, data).map((joint, i) => Math.max(0, 2 * (top[i] - joint)));
}

/** A copy of `matrix` for each item, which lacks what that item lacks. */
const withGapsOf = (data: Stack, matrix: Float64Array): Stack => ({
  ...data,
  values: data.values.map((value, at) => (Number.isNaN(value) ? value : matrix[at % matrix.length])),
});

function quantilePoints(
  engine: Engine,
  mixture: Mixture,
  component: Component,
  data: Stack,
  random: Random,
): QuantilePoint[] {
  const { M, A, tail } = component;
  const mixing = FAMILIES[mixture.family]?.mixing(tail);
  // Near the normal M lies far from the items, and a heavy tail has no mean, so the centre is where W is likeliest.
  const typicalW = mixing ? peakOf(mixing.a, mixing.b, mixing.lambda) : 1;
  const drawW = mixing ? gigSampler(mixing, random) : (): number => 1;
  const centre = M.map((location, e) => location + typicalW * A[e]);
  const distanceOf = (delta: number): number => Math.sqrt(delta / typicalW);
  const observed = squaredDistances(engine, mixture, component, centre, data).map(distanceOf).sort();

  // A draw has an item's gaps. Whitened, it is (W − typical W)·A + √W·V, so only its part along A needs drawing by itself.
  const skews = squaredDistances(
    engine,
    mixture,
    component,
    new Float64Array(A.length),
    withGapsOf(data, A),
  ).map(Math.sqrt);
  const cells = observedCells(data);
  const chiSquares = new Map(
    [...new Set(cells)].map((count) => [
      count,
      count > 1 ? gigSampler({ a: 1, b: 0, lambda: (count - 1) / 2 }, random) : (): number => 0,
    ]),
  );
  const draws = range(DRAWS).map(() =>
    skews
      .map((skew, i) => {
        const w = drawW();
        const along = (w - typicalW) * skew + Math.sqrt(w) * random.normal();
        return distanceOf(along ** 2 + w * (chiSquares.get(cells[i])?.() ?? 0));
      })
      .sort(),
  );

  const step = Math.ceil(data.count / EVEN_POINTS);
  return range(data.count)
    .filter((rank) => rank % step === 0 || rank >= data.count - FARTHEST_POINTS)
    .map((rank) => {
      const drawn = Float64Array.from(draws, (each) => each[rank]).sort();
      return {
        observed: observed[rank],
        expected: drawn[DRAWS >> 1],
        low: drawn[BAND_RANK],
        high: drawn[DRAWS - 1 - BAND_RANK],
      };
    });
}

function fitNormal(engine: Engine, data: Stack, variances: CellVariances): Mixture | null {
  const labels = new Int32Array(data.count);
  const problem = { data, labels, labelledWeight: 1, unlabelledWeight: 1, variances };
  const start = startFromPartition(engine, problem, labels, [0], 'normal', WEAK_PRIOR);
  if (typeof start === 'string') return null;
  for (const prior of [NO_PRIOR, WEAK_PRIOR]) {
    const result = runEcm(engine, problem, start, {
      prior,
      maxIterations: NORMAL_ITERATIONS,
      tolerance: SEARCH_DEFAULTS.tolerance,
    });
    if (typeof result !== 'string') return result.mixture;
  }
  return null;
}

/** For each component, or null where it has too few of these items. `labels` holds a class per item, or −1. */
export function quantilePlots(
  engine: Engine,
  mixture: Mixture,
  data: Stack,
  labels: Int32Array,
): (QuantilePlots | null)[] {
  const random = createRandom(SEARCH_DEFAULTS.seed);
  const width = mixture.components.length;
  const z = responsibilities(mixture, logJoints(engine, mixture, data), labels);
  // Giving each item to its likeliest component would cut off the tails where components overlap.
  const owners = range(data.count).map((i) => drawByWeight(z.subarray(i * width, (i + 1) * width), random));
  const variances = measureVariances(roughlyFilled(data), false);
  return mixture.components.map((component, k) => {
    const members = range(data.count).filter((i) => owners[i] === k);
    if (members.length < FEWEST_ITEMS) return null;
    const own = selectItems(data, members);
    const normal = mixture.family === 'normal' ? null : fitNormal(engine, own, variances);
    return {
      items: members.length,
      fitted: quantilePoints(engine, mixture, component, own, random),
      normal: normal && quantilePoints(engine, normal, normal.components[0], own, random),
    };
  });
}
