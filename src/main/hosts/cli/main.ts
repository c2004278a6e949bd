import { resolve } from 'node:path';
import { Command, CommanderError } from 'commander';
import { description, version } from '../../../../package.json';
import { Damaged, messageOf } from '../../../api/errors';
import { callerOf } from '../../handlers/dispatch';
import { Session } from '../../handlers/session';
import { log } from '../../home/log';
import { nodeRuntime } from '../../workers/runtime';
import { addCasesCommand } from './cases-command';
import { addColleagueCommands } from './colleague-commands';
import type { Context } from './context';
import { addExportCommands } from './export-commands';
import { addFitCommands } from './fit-command';
import { addImportCommands } from './import-commands';
import { addOpenCommand } from './open-command';
import { addPretrainedCommand } from './pretrained-command';
import { addProjectCommands } from './project-commands';
import { addRegionsCommand } from './regions-command';
import { addReproduceCommand } from './reproduce-command';
import { addReviewCommands } from './review-commands';
import { noteAccount, showProgress, warn } from './terminal';

const session = new Session(nodeRuntime(resolve(__dirname, '..', '..')));
const call = callerOf(session, noteAccount);
const program = new Command('skewmix')
  .description(description)
  .version(version)
  .exitOverride()
  .configureOutput({
    outputError: (text) =>
      warn(
        text
          .trim()
          .replace(/^error: (.)/, (_, letter: string) => letter.toUpperCase())
          .replace('\n', ' '),
      ),
  });

const context: Context = {
  session,
  call,
  command: (usage, summary) =>
    program
      .command(usage)
      .description(summary)
      .option('--json', 'print one JSON value')
      .hook(
        'preAction',
        () =>
          void session.subscribe((event) => {
            if (event.type === 'activities') showProgress(event.activities[0]);
            if (event.type === 'notice') warn(event.message);
          }),
      ),
  asking: (usage, summary) =>
    context.command(usage, summary).option('--question <name>', 'which question (default: the first)'),
  openAt: (file, { question, run }) =>
    context.open(file).then(() => call('questions.choose', { name: question, run })),
  open: (file, create = false) => call('project.open', { file, create, remember: false }),
};
addOpenCommand(program, context);
addImportCommands(context);
addRegionsCommand(context);
addCasesCommand(context);
addColleagueCommands(context);
addFitCommands(context);
addReviewCommands(context);
addExportCommands(context);
addProjectCommands(context);
addPretrainedCommand(context);
addReproduceCommand(context);

// Closing first lets an import save what it has, and an export remove its partial file.
for (const [signal, code] of [
  ['SIGHUP', 129],
  ['SIGINT', 130],
  ['SIGTERM', 143],
] as const)
  process.on(signal, () => void session.close().then(() => setImmediate(process.exit, code)));
process.on('uncaughtExceptionMonitor', (error) => log('the command line failed', error));
// A reader such as `head` may leave early.
process.stdout.on('error', () => {});

program
  .parseAsync()
  .catch((error) => {
    if (!(error instanceof CommanderError))
      warn(
        messageOf(error) +
          (error instanceof Damaged ? ' "skewmix recover" can make a new project from it.' : ''),
      );
    process.exitCode = error instanceof CommanderError ? error.exitCode : 1;
  })
  .finally(() => session.close());
