// How a run is put into words, the same in the window, the report and the terminal.

import { FAMILY_TITLES } from '../model/mixture/families/titles';
import { AUTO_SCALE, FREE_SCALES, SIDES } from '../model/mixture/scales/names';
import { rateText } from './inspection';
import type { CandidateSummary, Evaluation, Run } from './runs';
import { describeScale } from './scale-wording';
import { type FitSettings, isAsInThePaper, type RecipeName, type Resampling } from './settings';
import { counted, number, percent, percentOrDash } from './wording';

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
export function preparationOf(settings: Partial<FitSettings>): string {
  const resized = `resized ${RESIZE_WORDS[settings.resample ?? 'smooth'].phrase}`;
  return isAsInThePaper(settings) ? `${resized} and prepared exactly as in the paper` : resized;
}

export const groundOf = ({ on, count }: Pick<Evaluation, 'on' | 'count'>): string =>
  on === 'truth'
    ? `measured on withheld truth, ${counted(count, 'item')}`
    : `cross-validated on ${counted(count, 'label')}`;

/** The matrix's own share of right answers. It has no range, so that the headline's is the only one. */
export const scoreText = ({ accuracy, count, on }: Evaluation): string =>
  `Test score ${percent(accuracy)}: ${number(Math.round(accuracy * count))} of ${counted(count, on === 'truth' ? 'withheld answer' : 'cross-validated label')} came out right.`;

export const otherScoresText = ({ balancedAccuracy, misclassificationRate, ari }: Evaluation): string =>
  `Balanced score ${percent(balancedAccuracy)}, misclassification rate ${percent(misclassificationRate)}, ARI ${ari.toFixed(3)}.`;

export const convergenceText = ({ converged, iterations }: CandidateSummary): string =>
  `${converged ? 'converged in' : 'stopped after'} ${counted(iterations, 'iteration')}`;

/** The automatic recipe stops early on purpose and fits a sample, so its likelihood serves only to compare its own candidates. */
export const hasFitFigures = ({ settings, savedModel }: Run): boolean =>
  settings.recipe !== 'auto' && savedModel === undefined;

export const criterionHelp = (criterion: FitSettings['criterion']): string =>
  `A higher ${criterion.toUpperCase()} is better. A gap under 2 means little, and one over 10 is strong evidence.`;

const isChosen = (run: Run, { family, groups, bic }: CandidateSummary): boolean =>
  family === run.family && groups === run.groups && bic === run.bic;

/** A candidate's figures, under their headings. */
export function candidateFigures(run: Run, candidate: CandidateSummary): Record<string, string> {
  const { criterion } = run.settings;
  const gap = run[criterion] - candidate[criterion];
  const behind = number(Number(gap.toFixed(Math.abs(gap) < 10 ? 1 : 0)));
  return {
    Groups: String(candidate.groups),
    Parameters: candidate.parameters === undefined ? '–' : number(candidate.parameters),
    'Log-likelihood': number(Math.round(candidate.logLikelihood)),
    [criterion.toUpperCase()]: number(Math.round(candidate[criterion])),
    'Behind the best': isChosen(run, candidate) ? 'chosen' : gap < 0 ? 'too few items' : behind,
    Iterations: `${candidate.iterations}${candidate.converged ? '' : ', stopped'}`,
    'Test score': percentOrDash(candidate.evaluation?.accuracy),
  };
}

/** With its headings. It is empty where there is nothing to learn from it. */
export function candidateTable(run: Run): string[][] {
  if (run.candidates.length < (hasFitFigures(run) ? 1 : 2)) return [];
  const rows = run.candidates.map((each) => ({
    Family: FAMILY_TITLES[each.family],
    ...candidateFigures(run, each),
  }));
  return [Object.keys(rows[0]), ...rows.map(Object.values)];
}

const KNOWN_OF_A_SAVED_MODEL = ['Recipe', 'Family', 'Groups', 'Row scale', 'Column scale', 'Items'];

/** A row for each side that is not free, or that the criterion chose. */
export const scaleRows = (run: Run): [string, string][] =>
  SIDES.flatMap((side) => {
    const name = run[side] ?? FREE_SCALES[side];
    const isWorthSaying = name !== FREE_SCALES[side] || run.settings[side] === AUTO_SCALE;
    return isWorthSaying
      ? [[side === 'rowScale' ? 'Row scale' : 'Column scale', describeScale(side, name)]]
      : [];
  });

export function settingRows(run: Run): [string, string][] {
  const { recipe, size, resample, noise, offset, cluster, criterion, supervision, withhold, folds, seed } =
    run.settings;
  const { inspection } = run;
  if (inspection)
    return [
      ['Task', 'Find faults'],
      ['Good class', run.predicts[0].name],
      ['Good parts', number(inspection.goodScores.length)],
      ['Threshold', inspection.threshold.toPrecision(4)],
      ['False alarms', `at most ${rateText(inspection.falseAlarms)}`],
      ['Items', number(run.items)],
    ];
  const rows: [string, string | false | undefined][] = [
    ['Task', cluster ? 'Cluster' : 'Classify'],
    ['Recipe', RECIPE_TITLES[recipe]],
    ['Descriptor', run.descriptor],
    ['Size', size && `${size.rows}×${size.cols}`],
    ['Resize', size && resample && RESIZE_WORDS[resample].title],
    ['Noise and offset', recipe === 'paper' && `${noise}, ${offset}`],
    ['Family', FAMILY_TITLES[run.family]],
    ['Groups', String(run.groups)],
    ...scaleRows(run),
    ['Chosen by', (run.candidates.length > 1 || Boolean(run.structures)) && criterion.toUpperCase()],
    ['Items', number(run.items)],
    ['Labels', !cluster && number(run.labelled)],
    ['Weight of names', run.namesWeight !== undefined && String(run.namesWeight)],
    ['Weight of labels', supervision !== undefined && String(supervision)],
    ['Share withheld', withhold > 0 && String(withhold)],
    ['Folds', !cluster && String(folds)],
    ['Seed', String(seed)],
  ];
  const shown = rows.filter((row): row is [string, string] => Boolean(row[1]));
  return run.savedModel
    ? [['Saved model', run.savedModel], ...shown.filter(([name]) => KNOWN_OF_A_SAVED_MODEL.includes(name))]
    : shown;
}
