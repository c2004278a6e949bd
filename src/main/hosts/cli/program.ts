// Puts the commands together, and runs one of them.
import { Command, CommanderError } from 'commander';
import { description, version } from '../../../../package.json';
import { Damaged, messageOf } from '../../../api/errors';
import { BadChoice } from '../../../api/validate';
import { callerOf } from '../../handlers/dispatch';
import type { Session } from '../../handlers/session';
import { addCasesCommand } from './cases-command';
import { addColleagueCommands } from './colleague-commands';
import type { Context } from './context';
import { addExportCommands } from './export-commands';
import { addFitCommands } from './fit-command';
import { arrangeHelp } from './help';
import { addImportCommands } from './import-commands';
import { addOpenCommand } from './open-command';
import { addPretrainedCommand } from './pretrained-command';
import { addProjectCommands } from './project-commands';
import { addRegionsCommand } from './regions-command';
import { addReproduceCommand } from './reproduce-command';
import { addReviewCommands } from './review-commands';
import { noteAccount, showProgress, warn } from './terminal';

/** Commander's complaints, as sentences. */
function usageText(text: string): string {
  const line = text
    .trim()
    .replace(/^error: (.)/, (_, letter: string) => letter.toUpperCase())
    .replace(/\n\((.*)\)$/, '. $1');
  return /[.?]$/.test(line) ? line : `${line}.`;
}

function contextOf(program: Command, session: Session): Context {
  const call = callerOf(session, noteAccount);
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
  return context;
}

export function programOf(session: Session): Command {
  const program = new Command('skewmix')
    .description(description)
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (text) => warn(usageText(text)) });
  const context = contextOf(program, session);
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
  arrangeHelp(program);
  return program;
}

/** A bad value goes by its flag, where one of those that were given has its key. */
function failureText(error: unknown, command?: Command): string {
  if (error instanceof Damaged) return `${error.message} "skewmix recover" can make a new project from it.`;
  if (error instanceof BadChoice) {
    const option = command?.options.find(
      (each) =>
        error.keys.includes(each.attributeName()) &&
        command.getOptionValueSource(each.attributeName()) === 'cli',
    );
    if (option) return `${option.long} ${error.complaint}.`;
  }
  return messageOf(error);
}

/** Returns the exit status. */
export async function runCommand(session: Session, words: string[]): Promise<number> {
  let running: Command | undefined;
  const program = programOf(session).hook('preAction', (_, command) => {
    running = command;
  });
  try {
    await program.parseAsync(words, { from: 'user' });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode;
    warn(failureText(error, running));
    return 1;
  }
}
