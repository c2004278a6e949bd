import { existsSync } from 'node:fs';
import { Option } from 'commander';
import { EXPORT_FORMATS, FOLDER_MEANINGS, ROLES } from '../../../api/requests';
import { counted, number, percent } from '../../../api/wording';
import { UserError } from '../../../model/user-error';
import * as parse from './arguments';
import type { Context } from './context';
import { print, table, warn, warnSkipped } from './terminal';

export function addProjectCommands({ command, call, open }: Context): void {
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

  command('label <project> <table>', 'read classes from a CSV, TSV or xlsx table, or from an IDX or .npy vector')
    .addOption(new Option('--as <role>', 'labels train a fit; truth only scores it').choices(ROLES).default('label'))
    .option('--dry-run', 'show what would be matched, and change nothing')
    .action(async (project: string, file: string, options) => {
      await open(project);
      const { labelled, unmatched, replaced, unmatchedRows, classes, guessedEncoding } = await call('labels.table', {
        file,
        as: options.as,
        apply: !options.dryRun,
      });
      for (const { row, path } of unmatchedRows) warn(`Row ${row} matches no item: ${path}`);
      if (guessedEncoding)
        warn(`The table is not UTF-8, and was read as ${guessedEncoding}. If the class names look wrong, save it as UTF-8.`);
      print(options, { labelled, unmatched, replaced, unmatchedRows }, () =>
        [
          `${options.dryRun ? 'Would label' : 'Labelled'} ${counted(labelled, 'item')}, replacing ${number(replaced)}; ${counted(unmatched, 'row')} unmatched.`,
          table(classes.map(({ name, items }) => [name, items])),
        ].join('\n'),
      );
    });

  command('export <project>', "write a project's labels and a run's results")
    .addOption(new Option('--format <format>', 'what to write').choices(EXPORT_FORMATS).makeOptionMandatory())
    .requiredOption('--out <path>', 'the file, or for "folders" a new folder')
    .option('--run <id>', 'which run (default: the latest)', parse.count)
    .option('--size <rows>x<cols>', "the size of exported matrices (default: the run's, or 10x10)", parse.size)
    .action(async (project: string, options) => {
      await open(project);
      const result = await call('export.write', options);
      print(options, result, () => `Wrote ${result.out}.`);
    });

  command('relink <project> <name> <location>', 'say where an imported folder has moved to').action(
    async (project: string, name: string, location: string, options) => {
      await open(project);
      const root = (await call('app.state', {})).project?.missingRoots.find((each) => each.name === name);
      if (!root) throw new UserError(`No imported folder called "${name}" is missing.`);
      await call('project.relink', { root: root.id, location });
      print(options, { name, location }, () => `"${name}" is now at ${location}.`);
    },
  );

  command('info <project>', "count a project's items, classes and runs").action(async (file: string, options) => {
    await open(file);
    const { project } = await call('app.state', {});
    if (!project) return;
    const { counts, missingRoots } = project;
    const classes = project.classes.map(({ name, labelled }) => ({ name, labelled }));
    const runs = [...project.runs].reverse();
    for (const { name, location } of missingRoots)
      warn(`"${name}" is no longer at ${location}. "skewmix relink" can say where it is.`);
    print(options, { ...counts, classes, runs }, () =>
      [
        `${counted(counts.items, 'item')}: ${number(counts.labelled)} labelled, ${number(counts.accepted)} accepted, ${number(counts.truth)} with truth, ${number(counts.excluded)} excluded.`,
        classes.length > 0 && table([['class', 'labels'], ...classes.map(({ name, labelled }) => [name, labelled])]),
        runs.length > 0 &&
          table(
            [
              ['run', 'recipe', 'family', 'groups', 'accuracy'],
              ...runs.map((run) => [
                `${run.run} ${run.name}`,
                run.recipe,
                run.family,
                run.groups,
                run.evaluation ? percent(run.evaluation.accuracy) : '–',
              ]),
            ],
            3,
          ),
      ]
        .filter(Boolean)
        .join('\n\n'),
    );
  });
}
