import { Option } from 'commander';
import { counted } from '../../../api/wording';
import { EXPORT_FORMATS } from '../../export/formats';
import { addApplyCommand } from './apply-command';
import * as parse from './arguments';
import type { Context } from './context';
import { expandWildcards } from './import-commands';
import { print, warnSkipped } from './terminal';

export function addExportCommands(context: Context): void {
  const { command, asking, call, openAt } = context;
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
    .action(async (project: string, options) => {
      const everyQuestion = options.question && options.question === 'all';
      await openAt(project, everyQuestion ? {} : options);
      const result = await call('export.write', { ...options, everyQuestion });
      print(options, result, () => `Wrote ${result.out}.`);
    });

  addApplyCommand(context);

  command('predict <model> <sources...>', 'classify new images with an exported model')
    .requiredOption('--out <csv>', 'the file to write')
    .option('--pretrained <file>', "where the model's own ONNX network is now, if it has moved")
    .option('--watch', 'keep running, and add a row for each new file; start it again to go on')
    .option('--shard <i/n>', 'do only part i of n, counting from 1', parse.shard)
    .option('--jobs <n>', 'cores to use (default: all)', parse.count)
    .action(async (model: string, sources: string[], options) => {
      const result = await call('export.predictions', {
        ...options,
        model,
        sources: sources.flatMap(expandWildcards),
      });
      warnSkipped(result.skipped);
      print(options, result, () => `Wrote ${counted(result.predicted, 'prediction')} to ${options.out}.`);
    });
}
