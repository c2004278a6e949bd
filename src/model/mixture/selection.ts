// A model search is a list of independent starts and a choice among their results, so a host may run them anywhere.
import { bestBy, groupBy, range } from '../numeric/arrays';
import { UserError } from '../user-error';
import { noFitError, type StartPlan, type StartResult } from './attempts';
import type { EcmFailure, EcmResult } from './ecm';
import type { FamilyName } from './families/family';
import { freeParameters } from './mixture';

export type Criterion = 'bic' | 'icl';

export interface SearchSettings {
  families: readonly FamilyName[];
  /** The numbers of components to try. */
  groups: readonly number[];
  /** By default one where the labels fix every component, and otherwise four. */
  starts?: number;
  maxIterations: number;
  tolerance: number;
  seed: number;
}

export const SEARCH_DEFAULTS = { criterion: 'bic', maxIterations: 500, tolerance: 0.01, seed: 1 } as const;

/** The best start for one family and one number of groups. */
export interface Candidate extends EcmResult {
  bic: number;
  icl: number;
  /** False when a component rests on too few items, or on one point, for its likelihood to mean anything. */
  sound: boolean;
  /** What a user should know about how this fit was reached. */
  notes: string[];
}

export function planSearch(settings: SearchSettings, labels: Int32Array, classes: number): StartPlan[] {
  const { maxIterations, tolerance, seed } = settings;
  if (labels.length < 2) throw new UserError('A fit needs at least two items.');
  const unlabelled = labels.filter((label) => label < 0).length;
  const groupCounts = settings.groups.filter((groups) => groups >= classes && groups - classes <= unlabelled);
  if (groupCounts.length === 0) {
    throw new UserError(
      Math.max(...settings.groups) < classes
        ? `The labels name ${classes} classes, so ask for at least ${classes} groups, or cluster without the labels.`
        : `There are too few unlabelled items (${unlabelled}) for that many groups. Ask for at most ${classes + unlabelled}.`,
    );
  }
  return settings.families.flatMap((family) =>
    groupCounts.flatMap((groups) => {
      const starts = groups === 1 ? 1 : (settings.starts ?? (groups === classes ? 1 : 4));
      return range(starts).map((start) => ({ family, groups, classes, seed, start, maxIterations, tolerance }));
    }),
  );
}

/** The paper's sign: larger is better. */
export function criteria({ mixture, logLikelihood, entropy }: EcmResult, count: number): Record<Criterion, number> {
  const bic = 2 * logLikelihood - freeParameters(mixture) * Math.log(count);
  return { bic, icl: bic - 2 * entropy };
}

const CAUSES: Record<EcmFailure, string> = {
  singular: 'a scale matrix became singular',
  spike: 'a component collapsed onto one item',
  empty: 'a component lost all its items',
};

function isSound({ mixture, sizes, safeguards }: StartResult, classes: number): boolean {
  const { rows, cols } = mixture;
  // Two items go to M and A, and the rest must span the longer side with some to spare.
  const fewest = 3 + Math.ceil(rows / cols + cols / rows);
  const unlabelledSizes = sizes.slice(classes);
  const floorHidesSpike = safeguards.floor && unlabelledSizes.some((size) => size < 4 * fewest);
  return !floorHidesSpike && unlabelledSizes.every((size) => size >= fewest);
}

function notesOn(best: StartResult, failures: EcmFailure[]): string[] {
  const causes = [...new Set(failures)].map((failure) => CAUSES[failure]).join(', or ');
  return [
    failures.length > 0 &&
      `${failures.length} ${failures.length === 1 ? 'start was' : 'starts were'} replaced because ${causes}.`,
    best.safeguards.prior &&
      'A scale matrix would have been singular, so a weak prior holds the scales. More items or a smaller size may avoid it.',
    best.safeguards.floor && 'A component kept collapsing onto one item, as duplicates can cause, so its distance δ has a floor.',
    !best.converged && `The fit did not converge in ${best.trace.length} iterations. Raise the iteration limit to let it finish.`,
  ].filter((note) => typeof note === 'string');
}

/** Those that pass the test, or all of them when none does. */
function preferring<Item>(items: Item[], test: (item: Item) => boolean): Item[] {
  return items.some(test) ? items.filter(test) : items;
}

/** One candidate for each family and number of groups that gave a fit. */
export function collectCandidates(plans: StartPlan[], outcomes: (StartResult | EcmFailure)[], count: number): Candidate[] {
  const candidates = [...groupBy(range(plans.length), (i) => `${plans[i].family} ${plans[i].groups}`).values()].flatMap(
    (members) => {
      const { classes } = plans[members[0]];
      const tried = members.map((i) => outcomes[i]);
      const results = tried.filter((outcome) => typeof outcome !== 'string');
      if (results.length === 0) return [];
      const sound = preferring(results, (result) => isSound(result, classes));
      const unguarded = preferring(sound, ({ safeguards }) => !safeguards.floor && !safeguards.prior);
      const best = bestBy(unguarded, ({ trace }) => trace[trace.length - 1]);
      const failures = tried.flatMap((outcome) => (typeof outcome === 'string' ? outcome : outcome.failures));
      const { safeguards: _safeguards, failures: _failures, ...result } = best;
      return { ...result, ...criteria(best, count), sound: isSound(best, classes), notes: notesOn(best, failures) };
    },
  );
  if (candidates.length === 0) throw noFitError();
  return candidates;
}

export const chooseCandidate = <Each extends Candidate>(candidates: Each[], criterion: Criterion): Each =>
  bestBy(
    preferring(candidates, ({ sound }) => sound),
    (candidate) => candidate[criterion],
  );

/** Item weights for fractional supervision: ½ is the paper's likelihood, and 1 ignores the unlabelled items. */
export function supervisionWeights(supervision: number): { labelledWeight: number; unlabelledWeight: number } {
  const larger = Math.max(supervision, 1 - supervision);
  return { labelledWeight: supervision / larger, unlabelledWeight: (1 - supervision) / larger };
}
