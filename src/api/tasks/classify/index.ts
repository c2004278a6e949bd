import { mixtureRows } from '../../run-wording';
import type { Run } from '../../runs';
import { counted, number } from '../../wording';
import type { SettingRow, Task } from '../task';
import { unfamiliarWarnings } from '../unfamiliar';

function subtitle({ labelled, namesWeight }: Run): string {
  const sources = [labelled > 0 && counted(labelled, 'label'), namesWeight && 'the names of the classes'];
  return `learned from ${sources.filter(Boolean).join(' and ')}`;
}

function settingRows(run: Run): SettingRow[] {
  const { supervision, withhold, folds } = run.settings;
  return mixtureRows(run, 'Classify', [
    ['Labels', number(run.labelled)],
    ['Weight of names', run.namesWeight !== undefined && String(run.namesWeight)],
    ['Weight of labels', supervision !== undefined && String(supervision)],
    ['Share withheld', withhold > 0 && String(withhold)],
    ['Folds', String(folds)],
  ]);
}

export const classify = {
  settings: {},
  flags: [],
  requests: {},
  predictsClasses: true,
  hasRecipes: true,
  title: ({ labelled }) => (labelled > 0 ? counted(labelled, 'label') : 'no labels'),
  subtitle,
  settingRows,
  sentences: () => [],
  newImageWarnings: (_, predicted) => unfamiliarWarnings(predicted),
} satisfies Task;
