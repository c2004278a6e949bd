import { Option } from 'commander';
import { splitSentence } from '../../../api/exports';
import { agreementSentence } from '../../../api/portable';
import type { Call } from '../../../api/requests';
import type { Warning } from '../../../api/warnings';
import { UserError } from '../../../model/user-error';
import { findFormat } from '../../export/export';
import { EXPORT_FORMATS } from '../../export/formats';
import { addApplyCommand } from './apply-command';
import * as parse from './arguments';
import { callFor } from './cases-command';
import type { Context } from './context';
import { addPredictCommand } from './predict-command';
import { print, table } from './terminal';

/** Besides the tables that have a column for each question. */
const FOR_EVERY_QUESTION = ['answers', 'model', 'onnx'];

async function firstQuestionWarnings(call: Call, format: string): Promise<Warning[]> {
  const [first, second] = (await call('app.state', {})).project?.questions ?? [];
  if (!second || findFormat(format).isOfEveryQuestion || FOR_EVERY_QUESTION.includes(format)) return [];
  const message = `The format "${format}" holds one question, so this is for “${first.name}”. Name another with --question.`;
  return [{ code: 'first-question', message }];
}

export function addExportCommands(context: Context): void {
  const { command, call, openAt } = context;
  command('export <project>', "write a project's labels and a run's results")
    .option('--question <name>', 'which question, or "all" (default: the first)')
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
    .option('--cases', 'for "report", "confusion" and "tested": go by case, and not by image')
    .optionsGroup('For "split" and "yolo":')
    .option('--test-share <share>', 'the share to test on (default: 0.2)', parse.decimal)
    .option('--group-by <field>', "keep each of its values in one part (default: the run's)")
    .option('--seed <n>', 'another seed gives another split (default: 1)', parse.whole)
    .option('--outlines', 'for "yolo": write outlines, for segmentation, and not boxes')

    .addHelpText(
      'after',
      `\nFormats:\n${table(
        EXPORT_FORMATS.map(({ name, title }) => [`  ${name}`, title]),
        2,
      )}`,
    )
    .action(async (project: string, options) => {
      const everyQuestion = options.question && options.question === 'all';
      await openAt(project, everyQuestion ? {} : options);
      if (options.cases && options.format !== 'cases' && !findFormat(options.format).canBeByCase)
        throw new UserError(
          `The format "${options.format}" cannot go by case. For a row for each case, use --format cases.`,
        );

      const ask = await callFor(call, options);
      const result = await ask('export.write', { ...options, everyQuestion });
      if (everyQuestion) result.warnings.push(...(await firstQuestionWarnings(call, options.format)));
      print(
        options,
        result,
        () => `Wrote ${result.out}.${agreementSentence(result)}${splitSentence(result)}`,
      );
    });

  addApplyCommand(context);
  addPredictCommand(context);
}
