// One class against the rest: its curves, its figures at a threshold, and the threshold that keeps a promise.

import type { Interval } from '../../api/estimates';
import { sideName } from '../../api/grades';
import type { Aim, ClassChoice, ClassCurves, Promised, ThresholdChoice, VersusRest } from '../../api/judging';
import { restGroupOf } from '../../api/runs';
import { isKeptFor, type ThresholdPart } from '../../api/tasks/classify/kept-threshold';
import type { Warning } from '../../api/warnings';
import { counted } from '../../api/wording';
import {
  areasOf,
  cutAt,
  outlineOf,
  type Ranking,
  rankingOf,
  writtenThreshold,
} from '../../model/evaluation/curves';
import { wilsonInterval } from '../../model/evaluation/metrics';
import {
  fewestFor,
  moreForPrecision,
  thresholdForPrecision,
  thresholdForRecall,
} from '../../model/evaluation/promises';
import { clamp, placesWhere, range } from '../../model/numeric/arrays';
import { logistic, logit } from '../../model/numeric/special/logistic';
import { UserError } from '../../model/user-error';
import { derived } from '../store/project/derived';
import type { Project } from '../store/project/project';
import { readSampling } from '../store/runs/runs';
import { type ScoredItems, scoredItems } from './class-scores';
import type { TestedItem } from './fair-test';

const USUAL_THRESHOLD = 0.5;
/** Finer than a chart's pixels can show. */
const CURVE_STEPS = 200;
const BINS = 60;
/** The histogram ends at these log odds, past which single precision cannot tell probabilities from 1. */
const FURTHEST_ODDS = 14;

type Ranked = ScoredItems & { ranking: Ranking };

/** Kept, because each move of a threshold asks again. */
const keptRanking = derived(
  ['pictures', 'predictions', 'answers', 'tests', 'classes', 'copies'],
  (project, key: string): Ranked => {
    const { run, group, orWorse }: ClassChoice = JSON.parse(key);
    const scored = scoredItems(project, run, group, orWorse);
    return { ...scored, ranking: rankingOf(scored.scores, (i) => scored.isOfClass(scored.items[i])) };
  },
);

const rankedItems = (project: Project, { run, group, orWorse = false }: ClassChoice): Ranked =>
  keptRanking(project, JSON.stringify({ run, group, orWorse }));

export function classCurves(project: Project, run: number, group: number, orWorse?: boolean): ClassCurves {
  const { ranking } = rankedItems(project, { run, group, orWorse });
  const ends = [ranking.positives, ranking.negatives].flatMap((scores) =>
    scores.length > 0 ? [logit(scores[0]), logit(scores[scores.length - 1])] : [],
  );
  const low = clamp(Math.min(...ends), -FURTHEST_ODDS, -1);
  const high = clamp(Math.max(...ends), 1, FURTHEST_ODDS);
  const edges = range(BINS + 1).map((edge) => low + (edge * (high - low)) / BINS);
  // The bins at the two ends take all that lies beyond them.
  const cuts = [-Infinity, ...edges.slice(1, -1).map(logistic), Infinity].map((from) => cutAt(ranking, from));
  return {
    outline: outlineOf(ranking, CURVE_STEPS),
    edges,
    counts: {
      positives: range(BINS).map((bin) => cuts[bin].hits - cuts[bin + 1].hits),
      negatives: range(BINS).map((bin) => cuts[bin].falseAlarms - cuts[bin + 1].falseAlarms),
    },
  };
}

/** Answers for most of the items cannot have been picked out. */
const coversMost = ({ test, items }: Ranked): boolean => 2 * items.length >= test.arrays.ids.length;

/** Precision depends on how common the class is, so it needs checks or a whole test set. Recall can do with labels too. */
function placesForPromise(project: Project, ranked: Ranked, { measure }: Aim): number[] {
  const { items, test } = ranked;
  const labelsServe =
    coversMost(ranked) || (measure === 'recall' && !readSampling(project, test.run.run)?.labelsAlike);
  return placesWhere(items.length, (i) => labelsServe || items[i].evidence !== 'label');
}

/** Why the items may be a poorer sample than the promise takes them for. */
function doubtsOf(ranked: Ranked, sample: TestedItem[]): Warning[] {
  const { weight, labelled } = ranked.test.arrays;
  const messages = [
    !coversMost(ranked) &&
      sample.some(({ at, evidence }) => evidence === 'label' || (evidence === 'truth' && labelled[at])) &&
      'The promise rests on what you chose to label, and holds only if the rest is like it. Spot checks would settle that.',
    sample.some(({ isFolded }) => isFolded) &&
      'The promise rests on cross-validation, whose models differ a little from the final one.',
    sample.some(({ at, evidence }) => evidence !== 'check' && weight[at] > 0 && weight[at] < 1) &&
      'Some of the tested answers belong together, and the promise counts each as separate evidence. It is less sure than it says.',
  ];
  return messages.flatMap((message) => (message ? { code: 'weak-promise', message } : []));
}

/** How many random items would hold so many of the class. The run's predictions say how common it is. */
function checksToFind(count: number, { test, own }: Ranked): number {
  const { predicted } = test.arrays;
  const members = predicted.filter((group) => own.includes(group)).length;
  return Math.ceil((count * predicted.length) / Math.max(1, members));
}

interface Chosen {
  threshold: number | null;
  promise?: Promised;
  warnings: Warning[];
}

function promised(project: Project, ranked: Ranked, aim: Aim): Chosen {
  const { test, items, scores, isOfClass } = ranked;
  if (restGroupOf(test.run) >= 0)
    throw new UserError(
      'A run that finds faults promises a share of false alarms. Set that with "fit --false-alarms".',
    );
  const places = placesForPromise(project, ranked, aim);
  const sample = places.map((i) => items[i]);
  const ranking =
    places.length === items.length
      ? ranked.ranking
      : rankingOf(
          Float32Array.from(places, (i) => scores[i]),
          (i) => isOfClass(sample[i]),
        );
  const promise = { ...aim, tested: sample.length };
  const threshold = (aim.measure === 'recall' ? thresholdForRecall : thresholdForPrecision)(
    ranking,
    aim.target,
  );
  if (threshold !== null)
    return {
      threshold: writtenThreshold(ranked.ranking, threshold),
      promise,
      warnings: doubtsOf(ranked, sample),
    };
  const missing = fewestFor(aim.target) - ranking.positives.length;
  const forPrecision = aim.measure === 'precision' ? moreForPrecision(ranking, aim.target) : null;
  // So few of the class cannot show that the promise is out of reach.
  const checksNeeded = forPrecision ?? (missing > 0 ? checksToFind(missing, ranked) : null);
  return { threshold, promise: { ...promise, checksNeeded }, warnings: [] };
}

function chosenThreshold(
  project: Project,
  ranked: Ranked,
  { threshold, aim, ...side }: ThresholdChoice,
): Chosen {
  if (aim && threshold !== undefined) throw new UserError('Give a threshold or a promise, and not both.');
  if (aim) return promised(project, ranked, aim);
  const { keptThreshold: kept } = ranked.test.run as ThresholdPart;
  return {
    threshold: threshold ?? (kept && isKeptFor(kept, side) ? kept.threshold : USUAL_THRESHOLD),
    warnings: [],
  };
}

function shareOf(count: number | null, total: number): { share: number | null; interval: Interval | null } {
  if (count === null || total === 0) return { share: null, interval: null };
  return { share: count / total, interval: wilsonInterval(count / total, total) };
}

/** What the run does not know of its own probabilities. */
function gapWarnings({ test, unscored, groups }: Ranked): Warning[] {
  const warnings = [
    unscored > 0 && {
      code: 'no-fold-probabilities',
      message: `An earlier release made this run, and kept no probabilities for ${counted(unscored, 'label')}. They are left out. Classify again to use them.`,
    },
    test.run.table?.probabilities === 'some' &&
      groups.length > 2 && {
        code: 'some-probabilities',
        message:
          'The table gave only the likeliest classes of each prediction, and the others share the rest evenly. The model’s own curve would differ at low thresholds.',
      },
  ];
  return warnings.filter((warning) => warning !== false);
}

const NO_AREAS = { auc: null, aucInterval: null, averagePrecision: null };

export function versusRest(project: Project, choice: ThresholdChoice): VersusRest {
  const ranked = rankedItems(project, choice);
  const { ranking, groups } = ranked;
  const positives = ranking.positives.length;
  const negatives = ranking.negatives.length;
  const { threshold, promise, warnings } = chosenThreshold(project, ranked, choice);
  const cut = threshold === null ? null : cutAt(ranking, threshold);
  const hits = cut?.hits ?? null;
  const precision = shareOf(hits, cut ? cut.hits + cut.falseAlarms : 0);
  const recall = shareOf(hits, positives);
  const specificity = shareOf(cut && negatives - cut.falseAlarms, negatives);
  return {
    class: sideName(groups[choice.group].name, choice.orWorse),
    positives,
    negatives,
    ...(positives > 0 && negatives > 0 ? areasOf(ranking) : NO_AREAS),
    threshold,
    hits,
    falseAlarms: cut?.falseAlarms ?? null,
    precision: precision.share,
    precisionInterval: precision.interval,
    recall: recall.share,
    recallInterval: recall.interval,
    specificity: specificity.share,
    specificityInterval: specificity.interval,
    promise,
    warnings: [...gapWarnings(ranked), ...warnings],
  };
}
