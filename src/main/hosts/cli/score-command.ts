import { publicRun } from '../../../api/public-run';
import * as parse from './arguments';
import type { Context } from './context';
import { runScoreText } from './run-text';
import { print } from './terminal';

export function addScoreCommand({ asking, call, openAt }: Context): void {
  asking('score <project>', "score a run against today's answers")
    .option('--run <id>', 'which run (default: the latest)', parse.count)
    .action(async (project: string, options) => {
      await openAt(project, options);
      const run = await call('runs.score', { run: options.run });
      print(options, publicRun(run), () => `Run ${run.run}.\n\n${runScoreText(run)}`);
    });
}
