import { type ProjectSummary, recoveryText } from '../../../api/projects';
import type { RunListing } from '../../../api/runs';
import { counted, number, percent } from '../../../api/wording';
import { UserError } from '../../../model/user-error';
import * as parse from './arguments';
import { callingByCase } from './cases-command';
import type { Context } from './context';
import { print, table, warn } from './terminal';

function statesText({ counts, missing }: ProjectSummary): string {
  const states = (['labelled', 'accepted', 'checked', 'unlabelled', 'excluded'] as const).map(
    (state) => `${number(counts[state])} ${state}`,
  );
  const among = [
    counts.truth > 0 && `${number(counts.truth)} with withheld truth`,
    missing > 0 && `${number(missing)} missing`,
  ].filter(Boolean);
  return `${states.join(', ')}.${among.length > 0 ? ` Among these: ${among.join(', ')}.` : ''}`;
}

export function addProjectCommands({ session, command, call, open }: Context): void {
  command('relink <project> <name> <location>', 'say where an imported folder has moved to').action(
    async (project: string, name: string, location: string, options) => {
      await open(project);
      await call('project.relink', { root: name, location });
      print(options, { name, location }, () => `"${name}" is now at ${location}.`);
    },
  );

  command('remove <project> [paths...]', 'take items, or folders of them, out of a project; their files stay')
    .option('--import <id>', 'remove all that one import brought; "info" lists the imports', parse.count)
    .option('--missing', 'remove the items whose files are gone')
    .action(async (project: string, paths: string[], options) => {
      if ([paths.length, options.import, options.missing].filter(Boolean).length !== 1)
        throw new UserError(
          'Say what to remove: either paths of items or folders, or one import with --import, or --missing.',
        );
      await open(project);
      const result = await (options.missing
        ? call('items.removeMissing', {})
        : options.import
          ? call('batches.remove', { id: options.import })
          : call('items.removePaths', { paths }));
      print(
        options,
        result,
        () =>
          `Removed ${counted(result.removed, 'item')}. No file was deleted, and "skewmix undo" reverses it.`,
      );
    });

  for (const [direction, done, description] of [
    ['undo', 'Undid', 'undo the last import, removal, or change of labels, classes or fields'],
    ['redo', 'Redid', 'redo what was last undone'],
  ] as const)
    command(`${direction} <project>`, description).action(async (project: string, options) => {
      await open(project);
      // Opening has just undone it, and the step before it was not the one meant.
      const takenBack = session.abandoned.find(({ outcome }) => outcome === 'taken back');
      if (takenBack && direction === 'undo')
        return print(options, { step: takenBack.title }, () => `${done}: ${takenBack.title}.`);
      const step = (await call('app.state', {})).project?.[direction];
      if (!step) throw new UserError(`There is nothing to ${direction}.`);
      await call(`history.${direction}`, {});
      print(options, { step }, () => `${done}: ${step}.`);
    });

  command(
    'recover <project>',
    'make a new project from a damaged one, its safety copy and the original images',
  )
    .requiredOption('--out <project>', 'the new project')
    .action(async (file: string, options) => {
      const recovery = await call('project.recover', { file, out: options.out });
      print(options, recovery, () => `${recoveryText(recovery)} The new project is ${recovery.out}.`);
    });

  command('info <project>', "count a project's items, classes, imports and runs").action(
    async (file: string, options) => {
      await open(file);
      const { project } = await call('app.state', {});
      if (!project) return;
      const { missing, missingRoots } = project;
      const questions = project.questions.map(({ name }) => name);
      // As in exports, truth takes in the spot checks.
      const counts = { ...project.counts, truth: project.counts.truth + project.counts.checked };
      const imports = (await call('batches.list', {})).reverse();
      const classes = project.classes.map(({ name, labelled }) => ({ name, labelled }));
      const runs: RunListing[] = [];
      for (const listed of [...project.runs].reverse()) {
        const { evaluation: today } = await call('estimates.get', { run: listed.run });
        const evaluation = today && {
          on: today.on,
          count: today.count,
          accuracy: today.accuracy,
          ari: today.ari,
        };
        runs.push({ ...listed, evaluation });
      }
      for (const { name, location } of missingRoots)
        warn(`"${name}" is no longer at ${location}. "skewmix relink" can say where it is.`);
      const ofCases = project.cases && (await callingByCase(call)('app.state', {})).project;
      const cases = ofCases && { ...project.cases, ...ofCases.counts };
      print(options, { ...counts, cases, missing, questions, classes, imports, runs }, () =>
        [
          `${counted(counts.items, 'item')}: ${statesText(project)}`,
          ofCases &&
            `They make ${counted(ofCases.counts.items, 'case')}: ${statesText({ ...ofCases, missing: 0 })}`,
          questions.length > 1 &&
            `The questions are ${questions.join(', ')}. These figures are for the first.`,
          classes.length > 0 &&
            table([['class', 'labels'], ...classes.map(({ name, labelled }) => [name, labelled])]),
          imports.length > 0 &&
            table(
              [
                ['import', 'date', 'items'],
                ...imports.map((each) => [
                  `${each.id} ${each.name}`,
                  each.createdAt.slice(0, 10),
                  each.items,
                ]),
              ],
              2,
            ),
          runs.length > 0 &&
            table(
              [
                ['run', 'recipe', 'family', 'groups', 'test score'],
                ...runs.map((run) => [
                  `${run.run} ${run.name}`,
                  run.recipe,
                  run.family ?? '–',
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
    },
  );
}
