import { bestBy } from '../numeric/arrays';
import type { EcmResult } from './ecm';
import { freeParameters, scalesOf } from './mixture';
import type { Scales } from './scales/names';

export type Criterion = 'bic' | 'icl';

/** How one pair of structures did. */
export interface StructureScore extends Scales, Record<Criterion, number> {
  parameters: number;
  logLikelihood: number;
}

/** The best fit for one family and one number of groups. */
export interface Candidate extends EcmResult, Record<Criterion, number> {
  /** False when a component rests on too few items, or on one point, for its likelihood to mean anything. */
  sound: boolean;
  /** What a user should know about how this fit was reached. */
  notes: string[];
  /** Every pair of structures that was tried, where the criterion chose them. */
  structures?: StructureScore[];
}

/** Section 3.5, with the paper's sign: larger is better. `count` is the number of items. */
export function criteria(
  { mixture, logLikelihood, entropy }: EcmResult,
  count: number,
): Record<Criterion, number> {
  const bic = 2 * logLikelihood - freeParameters(mixture) * Math.log(count);
  return { bic, icl: bic - 2 * entropy };
}

export const structureScore = ({ mixture, logLikelihood, bic, icl }: Candidate): StructureScore => ({
  ...scalesOf(mixture),
  parameters: freeParameters(mixture),
  logLikelihood,
  bic,
  icl,
});

/** Those that pass the test, or all of them when none does. */
export const preferring = <Item>(items: Item[], test: (item: Item) => boolean): Item[] =>
  items.some(test) ? items.filter(test) : items;

export const chooseCandidate = <Each extends Candidate>(candidates: Each[], criterion: Criterion): Each =>
  bestBy(
    preferring(candidates, ({ sound }) => sound),
    (candidate) => candidate[criterion],
  );

/** Labelled and unlabelled items weigh the same, which is the paper's likelihood. */
export const EVEN_SUPERVISION = 0.5;

/** Item weights for fractional supervision. At 1 the unlabelled items have no weight in the likelihood. */
export function supervisionWeights(supervision: number): {
  labelledWeight: number;
  unlabelledWeight: number;
} {
  const larger = Math.max(supervision, 1 - supervision);
  return { labelledWeight: supervision / larger, unlabelledWeight: (1 - supervision) / larger };
}
