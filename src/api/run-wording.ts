// How a run is put into words, the same in the window, the report and the terminal.

import { FAMILY_TITLES } from '../model/mixture/families/titles';
import { AUTO_SCALE, FREE_SCALES, SIDES } from '../model/mixture/scales/names';
import { sum } from '../model/numeric/arrays';
import { evidenceText } from './estimate-wording';
import { FEATURE_TITLES } from './features';
import type { CandidateSummary, Run } from './runs';
import { describeScale } from './scale-wording';
import type { Evaluation } from './scores';
import { type FitSettings, isAsInThePaper, type RecipeName, type Resampling } from './settings';
import type { SettingRow } from './tasks/task';
import { counted, number, percentOrDash } from './wording';

export const RECIPE_TITLES: Record<RecipeName, string> = {
  auto: 'Automatic',
  paper: 'The paper’s pixels',
  plain: 'Plain values',
};

/** Each phrase follows "resized". */
export const RESIZE_WORDS: Record<Resampling, { title: string; phrase: string }> = {
  smooth: {
    title: 'Smooth (Lanczos)',
    phrase: 'smoothly, with a Lanczos filter that the paper does not use',
  },
  point: { title: 'Point, as in the paper', phrase: 'by point sampling' },
};

/** For the recipe `paper`. */
export function preparationOf(settings: Partial<FitSettings>, isResized = true): string {
  if (!isResized) return 'which is the images’ own size';
  const resized = `resized ${RESIZE_WORDS[settings.resample ?? 'smooth'].phrase}`;
  return isAsInThePaper(settings) ? `${resized} and prepared exactly as in the paper` : resized;
}

/** Such as "30 spot checks and 50 labels". */
export const testedText = ({ evidence, on, count }: Evaluation): string =>
  evidence ? evidenceText(evidence) : counted(count, on === 'truth' ? 'withheld answer' : 'label');

/** The matrix's own count of right answers. It has no share and no range, so that the headline's are the only ones. */
function scoreText(evaluation: Evaluation): string {
  const { accuracy, count, on, evidence = {}, scoredAt } = evaluation;
  const right = number(Math.round(accuracy * count));
  const isMixed = Object.values(evidence).filter(Boolean).length > 1;
  return [
    isMixed
      ? `${right} of ${number(count)} answers came out right. They are your ${testedText(evaluation)}.`
      : `${right} of ${testedText(evaluation)} came out right.`,
    on === 'cross-validation' && 'Each label was predicted by a fit that did not see it.',
    scoredAt && `An earlier version of Skewmix made this score on ${scoredAt.slice(0, 10)}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** For clusters. */
const matchText = ({ ari }: Evaluation): string =>
  `The adjusted Rand index is ${ari.toFixed(3)}, where 1 is a perfect match and 0 is chance.`;

/** What goes with a confusion matrix. */
export const evaluationText = (evaluation: Evaluation, predictsClasses: boolean): string =>
  predictsClasses
    ? scoreText(evaluation)
    : `With each cluster matched to one class, ${scoreText(evaluation)} ${matchText(evaluation)}`;

export const CLASS_TABLE_HELP =
  'Recall is the share of a class that was found. Precision is the share of its predictions that were right.';

/** With its headings. */
export function classTable({ classes, confusion, precision, recall }: Evaluation): string[][] {
  const rows = classes.map((name, row) => [
    name,
    number(sum(confusion[row])),
    percentOrDash(recall[row], 0),
    percentOrDash(precision[row], 0),
  ]);
  return [['Class', 'Tested', 'Recall', 'Precision'], ...rows];
}

export const convergenceText = ({ converged, iterations }: CandidateSummary): string =>
  `${converged ? 'converged in' : 'stopped after'} ${counted(iterations, 'iteration')}`;

/** The automatic recipe stops early on purpose and fits a sample, so its likelihood serves only to compare its own candidates. */
export const hasFitFigures = ({ settings, search }: Run): boolean =>
  settings.recipe !== 'auto' && search !== undefined;

export const criterionHelp = (criterion: FitSettings['criterion']): string =>
  `A higher ${criterion.toUpperCase()} is better. A gap under 2 means little, and one over 10 is strong evidence.`;

const isSame = (one: CandidateSummary, other: CandidateSummary): boolean =>
  one.family === other.family && one.groups === other.groups && one.bic === other.bic;

export const SCORE_WHEN_FITTED = 'Score when fitted';

/** A candidate's figures, under their headings. */
export function candidateFigures(run: Run, candidate: CandidateSummary): Record<string, string> {
  const { criterion } = run.settings;
  const chosen = run.search?.chosen ?? candidate;
  const gap = chosen[criterion] - candidate[criterion];
  const behind = number(Number(gap.toFixed(Math.abs(gap) < 10 ? 1 : 0)));
  return {
    Groups: String(candidate.groups),
    Parameters: candidate.parameters === undefined ? '–' : number(candidate.parameters),
    'Log-likelihood': number(Math.round(candidate.logLikelihood)),
    [criterion.toUpperCase()]: number(Math.round(candidate[criterion])),
    'Behind the best': isSame(chosen, candidate) ? 'chosen' : gap < 0 ? 'too few items' : behind,
    Iterations: `${candidate.iterations}${candidate.converged ? '' : ', stopped'}`,
    [SCORE_WHEN_FITTED]: percentOrDash(candidate.evaluation?.accuracy),
  };
}

/** With its headings. It is empty where there is nothing to learn from it. */
export function candidateTable(run: Run): string[][] {
  const candidates = run.search?.candidates ?? [];
  if (candidates.length < (hasFitFigures(run) ? 1 : 2)) return [];
  const rows = candidates.map((each) => ({
    Family: FAMILY_TITLES[each.family],
    ...candidateFigures(run, each),
  }));
  return [Object.keys(rows[0]), ...rows.map(Object.values)];
}

const KNOWN_OF_A_SAVED_MODEL = ['Recipe', 'Family', 'Groups', 'Row scale', 'Column scale', 'Items'];

/** A row for each side that is not free, or that the criterion chose. */
export const scaleRows = (run: Run): SettingRow[] =>
  SIDES.flatMap((side) => {
    const name = run.search?.chosen[side] ?? FREE_SCALES[side];
    const isWorthSaying = name !== FREE_SCALES[side] || run.settings[side] === AUTO_SCALE;
    return isWorthSaying
      ? [[side === 'rowScale' ? 'Row scale' : 'Column scale', describeScale(side, name)]]
      : [];
  });

type OptionalRow = [name: string, value: string | false | undefined];

/** The settings of a run that fitted or applied a mixture. `own` are its task's. */
export function mixtureRows(run: Run, task: string, own: OptionalRow[]): SettingRow[] {
  const { mixture, search, savedModel } = run;
  const { recipe, size, resample, noise, offset, criterion, seed } = run.settings;
  const hadChoice =
    search !== undefined && (search.candidates.length > 1 || Boolean(search.chosen.structures));
  const rows: OptionalRow[] = [
    ['Task', task],
    ['Recipe', RECIPE_TITLES[recipe]],
    ['Descriptor', run.descriptor && FEATURE_TITLES[run.descriptor]],
    ['Size', size && `${size.rows}×${size.cols}`],
    ['Resize', (run.isResized ?? recipe === 'paper') && resample && RESIZE_WORDS[resample].title],
    ['Noise and offset', recipe === 'paper' && `${noise}, ${offset}`],
    ['Family', mixture && FAMILY_TITLES[mixture.family]],
    ['Groups', String(run.predicts.length)],
    ...scaleRows(run),
    ['Chosen by', hadChoice && criterion.toUpperCase()],
    ['Items', number(run.items)],
    ...own,
    ['Seed', String(seed)],
  ];
  const shown = rows.filter((row): row is SettingRow => Boolean(row[1]));
  return savedModel
    ? [['Saved model', savedModel], ...shown.filter(([name]) => KNOWN_OF_A_SAVED_MODEL.includes(name))]
    : shown;
}
