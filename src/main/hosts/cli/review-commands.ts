import * as parse from './arguments';
import type { Context } from './context';
import { addCountCommands } from './count-commands';
import { print, table } from './terminal';

export function addReviewCommands(context: Context): void {
  const { command, call, open } = context;
  addCountCommands(context);
  command('suggest <project>', 'list the items most worth labelling next')
    .option('--count <n>', 'how many', parse.count, 30)
    .option('--spot-check', 'list a random sample instead; give your answers to `label --as check`')
    .action(async (project: string, options) => {
      await open(project);
      const result = await call('review.suggest', options);
      print(
        options,
        result,
        () =>
          table(
            result.items.map(({ path, reason }) => [path, reason]),
            2,
          ) || 'Every item has a label, a check or a truth.',
      );
    });

  command('audit <project>', 'list suspect labels, outliers and duplicates; fits first if the labels have changed')
    .option('--count <n>', 'how many suspects and outliers', parse.count, 20)
    .action(async (project: string, options) => {
      await open(project);
      const audit = await call('review.audit', options);
      const sections: [string, string][] = [
        [
          'Suspect labels, worst first',
          table(
            audit.suspectLabels.map(({ path, label, suggested }) => [path, label, `→ ${suggested}`]),
            3,
          ),
        ],
        ['Outliers, worst first', audit.outliers.map(({ path }) => path).join('\n')],
        ['Duplicates', audit.duplicates.map((paths) => paths.join(' = ')).join('\n')],
      ];
      print(options, audit, () => sections.map(([title, body]) => `${title}\n${body || 'none'}`).join('\n\n'));
    });
}
