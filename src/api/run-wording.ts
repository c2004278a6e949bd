// How a run is put into words, the same in the window, the report and the terminal.
import { FAMILY_TITLES } from '../model/mixture/families/titles';
import { AUTO_SCALE, FREE_SCALES, SIDES } from '../model/mixture/scales/names';
import type { Evaluation, Run } from './runs';
import { describeScale } from './scale-wording';
import type { RecipeName } from './settings';
import { counted, number } from './wording';

export const RECIPE_TITLES: Record<RecipeName, string> = {
  auto: 'Automatic',
  paper: 'The paper’s pixels',
  plain: 'Plain values',
};

export const groundOf = ({ on, count }: Pick<Evaluation, 'on' | 'count'>): string =>
  on === 'truth' ? `measured on withheld truth, ${counted(count, 'item')}` : `cross-validated on ${counted(count, 'label')}`;

const KNOWN_OF_A_SAVED_MODEL = ['Recipe', 'Family', 'Groups', 'Row scale', 'Column scale', 'Items'];

/** A row for each side that is not free, or that the criterion chose. */
export const scaleRows = (run: Run): [string, string][] =>
  SIDES.flatMap((side) => {
    const name = run[side] ?? FREE_SCALES[side];
    const isWorthSaying = name !== FREE_SCALES[side] || run.settings[side] === AUTO_SCALE;
    return isWorthSaying ? [[side === 'rowScale' ? 'Row scale' : 'Column scale', describeScale(side, name)]] : [];
  });

export function settingRows(run: Run): [string, string][] {
  const { recipe, size, resample, noise, offset, cluster, criterion, supervision, withhold, folds, seed } = run.settings;
  const rows: [string, string | false | undefined][] = [
    ['Task', cluster ? 'Cluster' : 'Classify'],
    ['Recipe', RECIPE_TITLES[recipe]],
    ['Descriptor', run.descriptor],
    ['Size', size && `${size.rows}×${size.cols}${resample === 'point' ? ', point-sampled' : ''}`],
    ['Noise and offset', recipe === 'paper' && `${noise}, ${offset}`],
    ['Family', FAMILY_TITLES[run.family]],
    ['Groups', String(run.groups)],
    ...scaleRows(run),
    ['Chosen by', (run.candidates.length > 1 || Boolean(run.structures)) && criterion.toUpperCase()],
    ['Items', number(run.items)],
    ['Labels', !cluster && number(run.labelled)],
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
