// The best fit of one model: many short runs from starts of different kinds, and then the most promising few to the end.
import { bestBy, range, sum } from '../../numeric/arrays';
import type { FitTask, Origin, Outcome, StartResult } from '../attempts';
import type { EcmFailure } from '../ecm';
import { edgeNotes } from '../families/edges';
import { scalesOf } from '../mixture';
import { readScales } from '../scales/names';
import { type Candidate, criteria, preferring } from '../selection';
import type { Search } from './batches';
import type { ModelPlan } from './plan';

export type GuardedCandidate = Candidate & Pick<StartResult, 'safeguards'>;

/** On Landsat about one short run in four leads to the best optimum, so the default sixteen seldom all miss it. */
const SHORT_RUNS_PER_START = 4;
/** The most components whose cores are tried in a round, and the most rounds. */
const MAX_CORES = 8;
const MAX_CORE_ROUNDS = 2;
/** Two short runs are taken to be on one path when their objectives and all their sizes differ by less than this per item. */
const SAME_PATH = 0.005;
/** Two items go to M and A, and one is to spare. */
const ITEMS_BESIDE_SCALES = 3;
/** A floor under δ can hide a component that rests on one point, so it must then be this many times as large. */
const FLOOR_MARGIN = 4;

function isSound({ mixture, sizes, safeguards }: StartResult, classes: number): boolean {
  const { rows, cols } = mixture;
  const { row, column } = readScales(scalesOf(mixture), rows, cols);
  const forScales =
    row.structure.vectorsNeeded(rows, row.rank) / cols +
    column.structure.vectorsNeeded(cols, column.rank) / rows;
  const fewest = (ITEMS_BESIDE_SCALES + Math.ceil(forScales)) * (safeguards.floor ? FLOOR_MARGIN : 1);
  return sizes.slice(classes).every((size) => size >= fewest);
}

const CAUSES: Record<EcmFailure, string> = {
  singular: 'a scale matrix became singular',
  spike: 'a component collapsed onto one item',
  empty: 'a component lost all its items',
};

/** `failures` are those of all the model's starts. */
function notesOn(best: StartResult, failures: EcmFailure[]): string[] {
  const causes = [...new Set(failures)].map((failure) => CAUSES[failure]).join(', or ');
  return [
    failures.length > 0 &&
      `${failures.length} ${failures.length === 1 ? 'start was' : 'starts were'} replaced because ${causes}.`,
    best.safeguards.prior &&
      'A scale matrix would have been singular, so a weak prior holds the scales. More items, a smaller size or a simpler scale structure may avoid it.',
    best.safeguards.floor &&
      'A component kept collapsing onto one item, as duplicates can cause, so its distance δ has a floor.',
    !best.converged &&
      `The fit did not converge in ${best.trace.length} iterations. Raise the iteration limit to let it finish.`,
    ...edgeNotes(
      best.mixture.family,
      best.mixture.components.map(({ tail }) => tail),
    ),
  ].filter((note) => typeof note === 'string');
}

const objectiveOf = ({ trace }: StartResult): number => trace[trace.length - 1];
const fitsAmong = (outcomes: Outcome[]): StartResult[] =>
  outcomes.filter((outcome) => typeof outcome !== 'string');

/** Null when every start failed. */
function bestOf({ classes, labels }: ModelPlan, outcomes: Outcome[]): GuardedCandidate | null {
  const sound = preferring(fitsAmong(outcomes), (fit) => isSound(fit, classes));
  if (sound.length === 0) return null;
  const best = bestBy(
    preferring(sound, ({ safeguards }) => !safeguards.floor && !safeguards.prior),
    objectiveOf,
  );
  const failures = outcomes.flatMap((outcome) => (typeof outcome === 'string' ? outcome : outcome.failures));
  const { failures: _own, ...fit } = best;
  return {
    ...fit,
    ...criteria(best, labels.length),
    sound: isSound(best, classes),
    notes: notesOn(best, failures),
  };
}

function onOnePath(a: StartResult, b: StartResult): boolean {
  const allowed = SAME_PATH * sum(a.sizes);
  const [first, second] = [a, b].map(({ sizes }) => Float64Array.from(sizes).sort());
  return (
    Math.abs(objectiveOf(a) - objectiveOf(b)) < allowed &&
    first.every((size, k) => Math.abs(size - second[k]) < allowed)
  );
}

/** The sound short runs, best first, with one from each path. */
function* shortRuns(plan: ModelPlan): Search<FitTask, Outcome, StartResult[]> {
  let ranked: StartResult[] = [];
  let origins = range(SHORT_RUNS_PER_START * plan.starts).map((start): Origin => ({ start: start + 1 }));
  for (let round = 0; round <= MAX_CORE_ROUNDS; round++) {
    const [leader] = ranked;
    const fits = fitsAmong(yield origins.map((origin) => ({ plan, origin, short: true })));
    ranked = [...ranked, ...fits.filter((fit) => isSound(fit, plan.classes))].sort(
      (a, b) => objectiveOf(b) - objectiveOf(a),
    );
    const [from] = ranked;
    if (!from || (leader && onOnePath(leader, from))) break;
    // The last components are those that no label holds in place.
    origins = range(plan.groups)
      .slice(-MAX_CORES)
      .map((core) => ({ from, core }));
  }
  return ranked.filter((fit, at) => !ranked.slice(0, at).some((better) => onOnePath(better, fit)));
}

/** The plan's scales must not be `auto`. With `from`, a fit under other scales, there is only that one start. */
export function* fitFromStarts(
  plan: ModelPlan,
  from?: GuardedCandidate,
): Search<FitTask, Outcome, GuardedCandidate | null> {
  if (from) return bestOf(plan, yield [{ plan, origin: { from } }]);
  const promising = plan.starts > 1 ? (yield* shortRuns(plan)).slice(0, plan.starts - 1) : [];
  // The first start always runs to the end: only a fresh start takes the safeguards that some data need.
  const fresh = range(promising.length > 0 ? 1 : plan.starts).map((start): Origin => ({ start }));
  const origins = [...fresh, ...promising.map((fit): Origin => ({ from: fit }))];
  return bestOf(plan, yield origins.map((origin) => ({ plan, origin })));
}
