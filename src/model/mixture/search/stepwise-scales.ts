// Chooses the scale structures by the criterion. The best structure of one side depends little on the other's, so each side
// is tried in full once, and after that only its leaders and their neighbours are, until nothing improves.
import { type Mixture, scalesOf } from '../mixture';
import {
  AUTO_SCALE,
  FREE_SCALES,
  nameOf,
  readScale,
  readScales,
  type Scales,
  SIDES,
  type Side,
  type SideScale,
  sideScales,
} from '../scales/names';
import { type Candidate, chooseCandidate, structureScore } from '../selection';
import { type Search, together } from './batches';
import type { ModelPlan } from './plan';

/** Fits one model with fixed scales, or gives null. `from` is a fit under other scales, which it may start from. */
export type FitModel<Task, Outcome, Fit> = (plan: ModelPlan, from?: Fit) => Search<Task, Outcome, Fit | null>;

/** The numbers of factors and of lags that are tried first. The search then moves by ones from the best. */
const FIRST_RANKS = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32];
/** How many of a side's structures are tried again once the other side has changed. */
const LEADERS = 3;

const orderOf = (side: Side, { rows, cols }: Mixture): number => (side === 'rowScale' ? rows : cols);

/** Whether a structure with a rank has fewer parameters than the free one, as it must to be worth trying. */
function isParsimonious(side: Side, { structure, rank }: SideScale, order: number): boolean {
  const free = readScale(side, FREE_SCALES[side]).structure;
  return (
    !structure.rank ||
    (rank >= 1 && rank < order && structure.parameters(order, 1, rank) < free.parameters(order, 1, 0))
  );
}

/** The structure itself, its next ranks, and its other volume. */
const neighbours = (side: Side, { structure, rank }: SideScale): SideScale[] =>
  sideScales(side, [rank - 1, rank, rank + 1]).filter((scale) => scale.structure === structure);

/** The same for two names of one model: with one component, or one line on a side, several structures coincide. */
function modelKey(scales: Scales, { rows, cols, components }: Mixture): string {
  const { row, column, equalVolume } = readScales(scales, rows, cols);
  const alone = components.length === 1;
  const sideKey = ({ structure, rank }: SideScale, order: number): string | number =>
    !structure.rank && (alone || order === 1)
      ? structure.parameters(order, 1, 0)
      : `${structure.code} ${rank}`;
  return [alone || equalVolume, sideKey(row, rows), sideKey(column, cols)].join();
}

/** The best fit of the plan, over the structures of any side that is `auto`. Null when there is no fit. */
export function* chooseScales<Task, Outcome, Fit extends Candidate>(
  plan: ModelPlan,
  fitModel: FitModel<Task, Outcome, Fit>,
): Search<Task, Outcome, Fit | null> {
  const open = SIDES.filter((side) => plan[side] === AUTO_SCALE);
  const first = yield* fitModel({
    ...plan,
    ...Object.fromEntries(open.map((side) => [side, FREE_SCALES[side]])),
  });
  if (!first || open.length === 0) return first;

  let best: Fit = first;
  const keyOf = (scales: Scales): string => modelKey(scales, first.mixture);
  const tried = new Map<string, Fit | null>([[keyOf(scalesOf(first.mixture)), first]]);
  const contenders = new Map(open.map((side) => [side, sideScales(side, FIRST_RANKS)]));

  function* step(side: Side): Search<Task, Outcome, void> {
    const pairs = (contenders.get(side) ?? [])
      .filter((scale) => isParsimonious(side, scale, orderOf(side, best.mixture)))
      .map((scale) => ({ ...scalesOf(best.mixture), [side]: nameOf(side, scale) }));
    const byKey = new Map(pairs.map((scales) => [keyOf(scales), scales]));
    const untried = [...byKey].filter(([key]) => !tried.has(key));
    const fits = yield* together(untried.map(([, scales]) => fitModel({ ...plan, ...scales }, best)));
    for (const [at, [key]] of untried.entries()) tried.set(key, fits[at]);

    const ranked = [...byKey.keys()]
      .flatMap((key) => tried.get(key) ?? [])
      .sort((a, b) => b[plan.criterion] - a[plan.criterion]);
    best = chooseCandidate([best, ...ranked], plan.criterion);
    const leaders = [best, ...ranked.slice(0, LEADERS)].map(({ mixture }) =>
      readScale(side, scalesOf(mixture)[side]),
    );
    contenders.set(
      side,
      leaders.flatMap((scale) => neighbours(side, scale)),
    );
  }

  for (let count = 0; count < tried.size; ) {
    count = tried.size;
    for (const side of open) yield* step(side);
  }

  // Every fit so far descends from the free one, whose optimum need not be the winner's.
  if (best !== first && plan.starts > 1) {
    const fresh = yield* fitModel({ ...plan, ...scalesOf(best.mixture) });
    best = chooseCandidate(fresh ? [best, fresh] : [best], plan.criterion);
    tried.set(keyOf(scalesOf(best.mixture)), best);
  }
  const scored = [...tried.values()].filter((fit): fit is Fit => fit !== null && (fit.sound || !best.sound));
  return { ...best, structures: scored.map(structureScore) };
}
