import { counted, number, percent } from '../../../api/wording';
import { UserError } from '../../../model/user-error';
import type { Context } from './context';
import { print, table, warn } from './terminal';

export function addProjectCommands({ command, call, open }: Context): void {
  command('relink <project> <name> <location>', 'say where an imported folder has moved to').action(
    async (project: string, name: string, location: string, options) => {
      await open(project);
      const root = (await call('app.state', {})).project?.missingRoots.find((each) => each.name === name);
      if (!root) throw new UserError(`No imported folder called "${name}" is missing.`);
      await call('project.relink', { root: root.id, location });
      print(options, { name, location }, () => `"${name}" is now at ${location}.`);
    },
  );

  command('remove <project> <paths...>', 'take items, or folders of them, out of a project; their files stay').action(
    async (project: string, paths: string[], options) => {
      await open(project);
      const result = await call('items.removePaths', { paths });
      print(options, result, () => `Removed ${counted(result.removed, 'item')} from the project. No file was deleted.`);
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
