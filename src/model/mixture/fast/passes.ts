// The two passes over the items that an iteration makes. All else in ECM works on their sums.
import { range } from '../../numeric/arrays';
import type { Engine } from '../../numeric/kernels/engine';
import { addInto } from '../../numeric/small-matrices';
import { prepareDensities, prepareWhitenings } from '../densities';
import { refreshCompletions } from '../gaps/completion';
import { type GapPlaces, hasGaps, splitByGaps } from '../gaps/gap-items';
import { prepareGapTerms } from '../gaps/gap-scatter';
import type { Mixture } from '../mixture';
import { knownOf, type Problem } from '../problem';
import type { Whitening } from '../whitening';
import type { DensityInput } from './chunk';
import { type ColumnPass, columnScatter } from './column-scatter';
import { type Coordinates, copyCoordinates, measureDrift } from './drift';
import { type ComponentSums, type ItemPass, itemSums, ScalarSum, Total } from './item-sums';
import { createKeptResiduals } from './kept-residuals';
import { createPruningBounds } from './pruning';

/** Every list has an entry per component, and lives on the heap. */
export interface Passes {
  /** The components as the passes read them. The caller keeps these up to date. */
  whitenings: Whitening[];
  /** What `sumItems` last found. */
  sums: ComponentSums[];
  /** Fills in `sums`, and returns the totals (`Total.length`). */
  sumItems(): Float64Array;
  /** Σ z·b·(X − M)′·Σ⁻¹·(X − M), with z and b from `sumItems`: the lower triangle of cols × cols. M and Σ must then stay as they are until the next `sumItems`, or `forgetResiduals`. */
  sumColumnScatters(): Float64Array[];
  forgetResiduals(): void;
}

function addSums(all: ComponentSums[], more: ComponentSums[]): void {
  for (let k = 0; k < all.length; k++) {
    const into = all[k];
    const from = more[k];
    const nearest = Math.min(into.scalars[ScalarSum.nearest], from.scalars[ScalarSum.nearest]);
    addInto(into.scalars, from.scalars);
    into.scalars[ScalarSum.nearest] = nearest;
    addInto(into.residual, from.residual);
    addInto(into.weightedResidual, from.weightedResidual);
    addInto(into.rowScatter, from.rowScatter);
  }
}

function mergeParts({ sums, totals }: ItemPass): void {
  for (let part = 1; part < sums.length; part++) {
    addInto(totals[0], totals[part]);
    addSums(sums[0], sums[part]);
  }
}

/** The passes over items that are all whole, or that all have gaps. */
function passesOver(engine: Engine, problem: Problem, input: DensityInput): Passes {
  const { heap } = engine;
  const { data, whitenings, parts, gaps } = input;
  const { rows, cols } = data;
  const createSums = (): ComponentSums => ({
    scalars: heap.f64(ScalarSum.length),
    residual: heap.f64(rows * cols),
    weightedResidual: heap.f64(rows * cols),
    rowScatter: heap.f64(rows * rows),
  });
  const { logPriors } = problem;
  const rootWeights = heap.f64(data.count * whitenings.length);
  const items: ItemPass = {
    ...input,
    labelledWeight: problem.labelledWeight,
    unlabelledWeight: problem.unlabelledWeight,
    rootWeights,
    sums: range(parts).map(() => whitenings.map(createSums)),
    totals: range(parts).map(() => heap.f64(Total.length)),
    logPriors: logPriors ? { ...logPriors, values: heap.adopt(logPriors.values) } : null,
    // The bounds know nothing of priors.
    bounds: logPriors ? null : createPruningBounds(heap, input),
    kept: null,
  };
  const slices = Math.ceil(parts / whitenings.length);
  const scatters = range(whitenings.length * slices).map(() => heap.f64(cols * cols));
  const columns: ColumnPass = {
    ...input,
    rootWeights,
    slices,
    scatters,
    kept: createKeptResiduals(heap, input),
  };
  const drifts = items.bounds?.drifts ?? [];
  const gapTerms = gaps && prepareGapTerms(engine, columns, gaps);
  let lastPass: Coordinates[] | undefined;

  return {
    whitenings,
    sums: items.sums[0],
    sumItems() {
      if (lastPass)
        for (const [k, drift] of drifts.entries())
          measureDrift(drift, lastPass[k], whitenings[k], rows, cols);
      else lastPass = drifts.map((_, k) => copyCoordinates(whitenings[k]));
      if (gaps) refreshCompletions(gaps, whitenings, data);
      engine.run(itemSums, items, parts);
      items.kept = null;
      mergeParts(items);
      gapTerms?.addToSums(items.sums[0]);
      return items.totals[0];
    },
    forgetResiduals() {
      items.kept = null;
    },
    sumColumnScatters() {
      if (parts > 1) engine.run(columnScatter, columns, scatters.length);
      else
        for (let part = 0; part < scatters.length; part++)
          columnScatter.run(engine.kernels, columns, part, 0);
      items.kept = columns.kept;
      const merged = whitenings.map((_, k) => {
        for (let slice = 1; slice < slices; slice++)
          addInto(scatters[k * slices], scatters[k * slices + slice]);
        return scatters[k * slices];
      });
      gapTerms?.addToColumnScatters(merged);
      return merged;
    },
  };
}

/** The passes over two portions of the items, as one. They share their whitenings. */
const joined = (first: Passes, second: Passes): Passes => ({
  whitenings: first.whitenings,
  sums: first.sums,
  sumItems() {
    const totals = first.sumItems();
    addInto(totals, second.sumItems());
    addSums(first.sums, second.sums);
    return totals;
  },
  sumColumnScatters() {
    const scatters = first.sumColumnScatters();
    for (const [k, more] of second.sumColumnScatters().entries()) addInto(scatters[k], more);
    return scatters;
  },
  forgetResiduals() {
    first.forgetResiduals();
    second.forgetResiduals();
  },
});

/** Null when a scale matrix of the mixture is singular. */
export function preparePasses(engine: Engine, problem: Problem, mixture: Mixture): Passes | null {
  const whitenings = prepareWhitenings(engine, mixture);
  if (!whitenings) return null;
  const over = (part: Problem, gaps: GapPlaces | null): Passes =>
    passesOver(
      engine,
      part,
      prepareDensities(engine, mixture, whitenings, { data: part.data, gaps }, part.labels),
    );
  if (!hasGaps(problem.data)) return over(problem, null);
  return splitByGaps(problem.data)
    .map(({ items, data, gaps }) => over({ ...problem, ...knownOf(problem, items), data }, gaps))
    .reduce(joined);
}
