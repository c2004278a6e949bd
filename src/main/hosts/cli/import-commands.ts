import { existsSync } from 'node:fs';
import { Option } from 'commander';
import { FOLDER_MEANINGS } from '../../../api/imports';
import { ROLES } from '../../../api/labels';
import { counted, number } from '../../../api/wording';
import { UserError } from '../../../model/user-error';
import type { Context } from './context';
import { print, table, warn, warnSkipped } from './terminal';

/** Where the app has a picker, the command line has a flag. */
function withFlags(error: unknown): unknown {
  if (!(error instanceof UserError)) return error;
  return new UserError(error.message.replace(/as the (path|label) column/, 'with --$1-column'));
}

export function addImportCommands({ command, call, open }: Context): void {
  command('import <project> <sources...>', 'add folders, images, zip archives and IDX or .npy stacks; creates the project')
    .addOption(new Option('--folders <meaning>', 'what subfolder names are').choices(FOLDER_MEANINGS).default('ignore'))
    .action(async (project: string, sources: string[], options) => {
      // Before the project is made, so that a typo leaves nothing behind.
      const missing = sources.find((source) => !existsSync(source));
      if (missing) throw new UserError(`Could not read ${missing}: it does not exist.`);
      await open(project, true);
      const { cancelled, ...report } = await call('import.run', { sources, folders: options.folders });
      const { imported, updated, unchanged, skipped } = report;
      if (cancelled) throw new UserError(`Stopped after ${counted(imported, 'item')}. Run the same command to finish.`);
      if (imported + updated + unchanged === 0) {
        warnSkipped(skipped.slice(1));
        throw new UserError(
          `Nothing was imported: ${skipped[0] ? `${skipped[0].path}: ${skipped[0].reason}` : 'no files were found'}.`,
        );
      }
      warnSkipped(skipped);
      print(
        options,
        report,
        () =>
          `Imported ${counted(imported, 'item')}; ${number(updated)} updated, ${number(unchanged)} unchanged, ${number(skipped.length)} skipped.`,
      );
    });

  command('label <project> <table>', 'read classes from a CSV, xlsx, JSON or Parquet table, or from an IDX or .npy vector')
    .addOption(
      new Option('--as <role>', 'labels train a fit; truth only scores it; checks answer a spot check')
        .choices(ROLES)
        .default('label'),
    )
    .option('--path-column <name>', 'the column that names the files, by its heading or its number from 1')
    .option('--label-column <name>', 'the column that holds the classes')
    .option('--dry-run', 'show what would be matched, and change nothing')
    .action(async (project: string, file: string, options) => {
      await open(project);
      const { classes, sample, guessedEncoding, ...report } = await call('labels.table', {
        file,
        as: options.as,
        apply: !options.dryRun,
        pathColumn: options.pathColumn,
        labelColumn: options.labelColumn,
      }).catch((error) => Promise.reject(withFlags(error)));
      const { labelled, unmatched, replaced, unmatchedRows, pathColumn, labelColumn } = report;
      for (const { row, path } of unmatchedRows) warn(`Row ${row} matches no item: ${path}`);
      print(options, report, () =>
        [
          `${options.dryRun ? 'Would label' : 'Labelled'} ${counted(labelled, 'item')}, replacing ${number(replaced)}; ${counted(unmatched, 'row')} unmatched.`,
          pathColumn === null
            ? 'The labels were joined by position.'
            : `The paths are from "${pathColumn}", and the labels from "${labelColumn}".`,
          table(classes.map(({ name, items }) => [name, items])),
        ].join('\n'),
      );
    });
}
