import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { headline } from '../../../api/estimate-wording';
import { publicRun } from '../../../api/public-run';
import type { ScoredRun } from '../../../api/runs';
import { askedSettingsSchema } from '../../../api/tasks';
import { validateChoices } from '../../../api/validate';
import { callingByCase } from './cases-command';
import type { Context } from './context';
import { addFitOptions } from './fit-options';
import { runText } from './run-text';
import { addScoreCommand } from './score-command';
import { print, warn } from './terminal';

export function addFitCommands(context: Context): void {
  const { command, call, open, openAt } = context;
  const fit = command(
    'fit <project>',
    'classify the unlabelled items, find the faulty ones, or cluster them all',
  ).option('--question <name>', 'which question, or "all" (default: the first)');
  addFitOptions(fit);
  fit.action(async (project: string, options) => {
    const settings = validateChoices(askedSettingsSchema, { ...options, families: options.family });
    // The JSON stays by item, as programs expect. People are shown the cases, and are told so.
    async function shown(run: ScoredRun): Promise<ScoredRun> {
      if (!run.cases || options.json) return run;
      await call('questions.choose', { run: run.run });
      return callingByCase(call)('runs.get', { run: run.run });
    }
    if (options.question === 'all') {
      await open(project);
      const { runs, warnings } = await call('runs.fitAll', { settings, jobs: options.jobs });
      const value = { runs: runs.map((run) => ({ question: run.question, ...publicRun(run) })), warnings };
      const lines: string[] = [];
      for (const run of runs) lines.push(`${run.question}: ${headline(await shown(run)).sentence}`);
      return print(options, value, () => lines.join('\n'));
    }
    await openAt(project, options);
    const run = await shown(await call('runs.fit', { settings, jobs: options.jobs }));
    for (const note of run.search?.chosen.notes ?? []) warn(note);
    print(options, publicRun(run), () => runText(run));
  });

  addScoreCommand(context);

  command(
    'demo [example]',
    'do the whole job on a built-in example: digits, clothes, parts, seeds, sim1 or sim2',
  ).action(async (id: string | undefined, options) => {
    const home = mkdtempSync(join(tmpdir(), 'skewmix-demo-'));
    process.env.SKEWMIX_HOME = home;
    try {
      const run = await call('runs.fit', {
        settings: (await call('project.example', { id: id ?? 'digits' })) ?? { cluster: true },
      });
      print(options, publicRun(run), () => runText(run));
    } finally {
      await call('project.close', {});
      rmSync(home, { recursive: true });
    }
  });
}
