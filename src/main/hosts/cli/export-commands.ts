import { Option } from 'commander';
import { splitSentence } from '../../../api/exports';
import { EXPORT_FORMATS } from '../../export/formats';
import { addApplyCommand } from './apply-command';
import * as parse from './arguments';
import type { Context } from './context';
import { addPredictCommand } from './predict-command';
import { print } from './terminal';

export function addExportCommands(context: Context): void {
  const { asking, call, openAt } = context;
  asking('export <project>', "write a project's labels and a run's results")
    .addOption(
      new Option('--format <format>', 'what to write')
        .choices(EXPORT_FORMATS.map(({ name }) => name))
        .makeOptionMandatory(),
    )
    .requiredOption('--out <path>', 'the file, or a new folder for a format of many files')
    .option('--for-excel', 'begin a CSV with a byte-order mark, if Excel would otherwise garble its text')
    .option('--run <id>', 'which run (default: the latest)', parse.count)
    .option(
      '--size <rows>x<cols>',
      "the size of exported matrices (default: the run's, or 10x10)",
      parse.size,
    )
    .option('--by <fields>', 'for "report": also count by these fields, as "counts --by" does')
    .option(
      '--test-share <share>',
      'for "split" and "yolo": the share to test on (default: 0.2)',
      parse.decimal,
    )
    .option('--group-by <field>', "for those too: keep each of its values in one part (default: the run's)")
    .option('--seed <n>', 'for those too: another seed gives another split (default: 1)', parse.whole)
    .option('--outlines', 'for "yolo": write outlines, for segmentation, and not boxes')
    .action(async (project: string, options) => {
      const everyQuestion = options.question && options.question === 'all';
      await openAt(project, everyQuestion ? {} : options);
      const result = await call('export.write', { ...options, everyQuestion });
      print(options, result, () => `Wrote ${result.out}. ${splitSentence(result)}`.trim());
    });

  addApplyCommand(context);
  addPredictCommand(context);
}
