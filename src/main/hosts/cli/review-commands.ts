import { nameKey } from '../../../api/class-names';
import { orderOf, orderText } from '../../../api/grades';
import type { ClassInfo } from '../../../api/projects';
import { bestBy } from '../../../model/numeric/arrays';
import { UserError } from '../../../model/user-error';
import * as parse from './arguments';
import { callingByCase } from './cases-command';
import type { Context } from './context';
import { addCountCommands } from './count-commands';
import { print, table } from './terminal';

/** A class's name may hold an equals sign too, so the longest known name that fits is taken. */
function descriptionIn(given: string, known: string[]): { name: string; text: string } {
  if (!given.includes('=')) throw new UserError(`"${given}" is not a description. Write it as NAME=TEXT.`);
  const name = bestBy(
    [given.slice(0, given.indexOf('=')), ...known.filter((each) => given.startsWith(`${each}=`))],
    ({ length }) => length,
  );
  return { name, text: given.slice(name.length + 1) };
}

/** A class's name may hold a comma too, so the longest known name that fits is taken. */
function namesInOrder(given: string, known: string[]): string[] {
  const keyOf = (parts: string[]): string => nameKey(parts.map((part) => part.trim()).join());
  const byKey = new Map(
    known.filter((name) => name.includes(',')).map((name) => [keyOf(name.split(',')), name]),
  );
  const parts = given.split(',');
  const names: string[] = [];
  while (parts.length > 0) {
    const length = parts.map((_, last) => byKey.has(keyOf(parts.slice(0, last + 1)))).lastIndexOf(true) + 1;
    const taken = parts.splice(0, length || 1);
    names.push(byKey.get(keyOf(taken)) ?? taken[0].trim());
  }
  return names.filter(Boolean);
}

function classesText(classes: ClassInfo[]): string {
  if (classes.length === 0) return 'This project has no classes.';
  const rows = classes.map(({ name, description, labelled }) => [name, description ?? '', labelled]);
  const listing = table([['class', 'description', 'labels'], ...rows], 2);
  const order = orderOf(classes);
  if (order.length === 0) return listing;
  const outside = classes.slice(order.length).map(({ name }) => name);
  return `${listing}\n\nThe grades are ${orderText(order)}.${outside.length > 0 ? ` Outside the order: ${outside.join(', ')}.` : ''}`;
}

export function addReviewCommands(context: Context): void {
  const { command, asking, call, open, openAt } = context;
  addCountCommands(context);
  asking('suggest <project>', 'list the items most worth labelling next')
    .option('--count <n>', 'how many', parse.count, 30)
    .option('--spot-check', 'list a random sample instead; give your answers to `label --as check`')
    .action(async (project: string, options) => {
      await openAt(project, options);
      const result = await callingByCase(call)('review.suggest', options);
      print(
        options,
        result,
        () =>
          table(
            result.items.map((item) => [...(item.case ? [item.case] : []), item.path, item.reason]),
            3,
          ) || 'Every item has a label, a check or a truth.',
      );
    });

  asking('classes <project> [names...]', 'add classes, put them in order, or list them')
    .option(
      '--describe <name=text>',
      'what the network reads in place of a name, as in "elk=an elk at night"; give it once for each class',
      (text: string, earlier: string[] = []) => [...earlier, text],
    )
    .option('--order <names>', 'make them grades, from the least to the worst, as in none,mild,severe')
    .option('--no-order', 'remove the order')
    .action(async (project: string, names: string[], options) => {
      if (options.question && names.length > 0)
        await open(project).then(() => call('questions.add', { name: options.question }));
      else await openAt(project, options);
      const listed = async (): Promise<ClassInfo[]> => (await call('app.state', {})).project?.classes ?? [];
      const known = [...names, ...(await listed()).map(({ name }) => name)];
      const descriptions = ((options.describe ?? []) as string[]).map((given) => descriptionIn(given, known));
      if (names.length + descriptions.length > 0) await call('classes.name', { names, descriptions });
      if (options.order !== undefined)
        await call('classes.order', { names: options.order ? namesInOrder(options.order, known) : [] });
      const all = await listed();
      const classes = all.map(({ name, labelled, description }) => ({ name, labelled, description }));
      const order = orderOf(all);
      print(options, order.length > 0 ? { classes, order } : { classes }, () => classesText(all));
    });

  command('search <project> <text>', 'list the images that best match some words')
    .option('--count <n>', 'how many', parse.count, 20)
    .action(async (project: string, text: string, options) => {
      await open(project);
      const result = await call('review.search', { text, count: options.count });
      print(options, result, () => table(result.items.map(({ path, score }) => [path, score.toFixed(3)])));
    });

  asking(
    'audit <project>',
    'list suspect labels and test answers, outliers and duplicates; fits first if the labels have changed',
  )
    .option('--count <n>', 'how many suspects and outliers', parse.count, 20)
    .option('--run <id>', 'go by this run, and fit nothing', parse.count)
    .action(async (project: string, options) => {
      await openAt(project, options);
      const audit = await call('review.audit', options);
      const sections: [string, string][] = [
        [
          'Suspect labels, worst first',
          table(
            audit.suspectLabels.map(({ path, label, suggested, evidence }) => [
              path,
              label,
              `→ ${suggested}`,
              evidence ?? '',
            ]),
            4,
          ),
        ],
        [
          'Test images that are copies of labelled ones',
          table(
            audit.copiesInTest.map(({ path, copyOf, isExact }) => [
              path,
              isExact ? 'is an exact copy of' : 'is a near copy of',
              copyOf,
            ]),
            3,
          ),
        ],
        ['Outliers, worst first', audit.outliers.map(({ path }) => path).join('\n')],
        ['Duplicates', audit.duplicates.map((paths) => paths.join(' = ')).join('\n')],
      ];
      print(options, audit, () =>
        sections.map(([title, body]) => `${title}\n${body || 'none'}`).join('\n\n'),
      );
    });
}
