import { existsSync, readFileSync, statSync } from 'node:fs';
import { namesIn } from '../../../api/class-names';
import { counted } from '../../../api/wording';
import { MODEL_FORMAT } from '../../formats/model-file/model-file';
import { Assumptions } from '../../reading/assumptions';
import { textOf } from '../../reading/text';
import * as parse from './arguments';
import type { Context } from './context';
import { assumeOption, withOtherChoices } from './import-commands';
import { failWithFlags } from './remedies';
import { print } from './terminal';

/** From a file, or else from the argument itself. JSON's list of names reads as one with commas. */
function classNamesIn(given: string): string[] {
  if (!existsSync(given)) return namesIn(given);
  const text = textOf(readFileSync(given), new Assumptions());
  return namesIn(text.replace(/^\s*\[|\]\s*$|"/g, ''));
}

/** A model that another program has saved again may name its format anywhere. */
const isModel = (file: string): boolean =>
  statSync(file, { throwIfNoEntry: false })?.isFile() === true &&
  readFileSync(file).includes(`"${MODEL_FORMAT}"`);

export function addApplyCommand({ asking, call, openAt }: Context): void {
  asking(
    'apply <project> <file>',
    "add a run from an exported model, or from a table of any model's predictions",
  )
    .option('--name <name>', "the run's name (default: the file's)")
    .option('--unseen', 'vouch that a model which does not list its pictures learned from none of these')
    .option(
      '--classes <names>',
      "what a table's class numbers stand for: names with commas between them, or a file of names",
    )
    .option('--path-column <name>', "the table's column that names the images")
    .option('--class-column <name>', "the table's column of predicted classes")
    .addOption(assumeOption())
    .option('--jobs <n>', 'cores to use (default: all)', parse.count)
    .action(async (project: string, file: string, options) => {
      await openAt(project, options);
      const { name, unseen, jobs, pathColumn, classColumn, assume } = options;
      const holds = ({ run, predicted }: { run: number; predicted: number }): string =>
        `Run ${run} holds the model's predictions for ${counted(predicted, 'item')}.`;
      if (isModel(file)) {
        const result = await call('models.apply', { file, name, unseen, jobs });
        return print(options, result, () => holds(result));
      }
      const classNames = options.classes === undefined ? undefined : classNamesIn(options.classes);
      const request = { file, name, unseen, pathColumn, classColumn, classNames, assume };
      const applied = await call('predictions.apply', request).catch(failWithFlags);
      print(options, withOtherChoices(applied), () => `${holds(applied)} ${applied.layout}`);
    });
}
