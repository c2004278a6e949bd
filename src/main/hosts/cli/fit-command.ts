import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InvalidArgumentError, Option } from 'commander';
import { headline } from '../../../api/estimate-wording';
import { publicRun } from '../../../api/public-run';
import { CRITERIA, NAME_USES, RECIPES, RESAMPLINGS } from '../../../api/settings';
import { askedSettingsSchema, TASK_NAMES, taskOf } from '../../../api/tasks';
import { validate } from '../../../api/validate';
import { FEATURE_SETS } from '../../../model/features/feature-sets';
import { AUTO_SCALE, findScale, type Side, scaleChoices } from '../../../model/mixture/scales/names';
import * as parse from './arguments';
import { callingByCase } from './cases-command';
import type { Context } from './context';
import { runText } from './run-text';
import { addScoreCommand } from './score-command';
import { print, warn } from './terminal';

const parseScale =
  (side: Side) =>
  (text: string): string => {
    const name = [text.toUpperCase(), text.toLowerCase()].find(
      (each) => each === AUTO_SCALE || findScale(side, each),
    );
    if (!name) throw new InvalidArgumentError(`Choose from ${scaleChoices(side)}.`);
    return name;
  };

export function addFitCommands(context: Context): void {
  const { command, asking, call, open, openAt } = context;
  const fit = asking(
    'fit <project>',
    'classify the unlabelled items, find the faulty ones, or cluster them all',
  );
  fit.addOption(
    new Option('--task <name>', 'what to do (default: as the other options and the labels imply)').choices(
      TASK_NAMES,
    ),
  );
  for (const { usage, help, isNumber } of TASK_NAMES.flatMap((task) => taskOf({ task }).flags))
    fit.addOption(isNumber ? new Option(usage, help).argParser(parse.decimal) : new Option(usage, help));
  fit
    .addOption(
      new Option(
        '--recipe <name>',
        'how items become matrices (default: auto for images, plain for other matrices)',
      ).choices(RECIPES),
    )
    .option('--size <rows>x<cols>', 'for paper and plain (default: 10x10)', parse.size)
    .addOption(
      new Option('--resample <kind>', "point is the paper's own resize (default: smooth)").choices(
        RESAMPLINGS,
      ),
    )
    .option(
      '--noise <most>',
      'for paper: zeros become a draw from 0, 0.1, … up to this (default: 2)',
      parse.decimal,
    )
    .option('--offset <value>', 'for paper: other values are raised by this (default: 50)', parse.decimal)
    .option(
      '--family <names>',
      'skew-t, gh, vg, nig, normal, several with commas, or all (default: skew-t)',
      parse.families,
    )
    .option(
      '--row-scale <structure>',
      `of Σ: ${scaleChoices('rowScale')} (default: VVV, which is free)`,
      parseScale('rowScale'),
    )
    .option(
      '--column-scale <structure>',
      `of Ψ: ${scaleChoices('columnScale')} (default: VV, which is free)`,
      parseScale('columnScale'),
    )

    .option(
      '--groups <range>',
      'such as 3 or 1-4; with labels, any beyond the classes look for new ones',
      parse.span,
    )
    .addOption(new Option('--criterion <name>', 'how to choose among fits (default: bic)').choices(CRITERIA))
    .option(
      '--supervision <weight>',
      'of labelled items against the rest; at 1 only they are in the likelihood (default: 0.5)',
      parse.decimal,
    )
    .option('--withhold <share>', 'score on this stratified share of the labels', parse.decimal)
    .option('--folds <n>', 'for cross-validation and calibration; 0 for neither (default: 5)', parse.whole)
    .option('--group-by <field>', 'keep items with the same value of this field together when scoring')
    .option(
      '--starts <n>',
      'to run to the end for each model; above 1, they are picked from many short runs',
      parse.count,
    )
    .option('--max-iterations <n>', 'for each start', parse.count)
    .option('--tolerance <e>', "Aitken's ε; 0 runs every iteration (default: 0.01)", parse.decimal)
    .option(
      '--bootstrap <n>',
      'for paper and plain: resample n times, for the standard errors in "export --format parameters"',
      parse.whole,
    )
    .addOption(
      new Option('--descriptor <name>', 'for auto, in place of its own choice').choices(FEATURE_SETS),
    )
    .option('--pretrained <network>', 'auto, none, or an ONNX file of your own (default: auto)')
    .addOption(
      new Option(
        '--names <use>',
        "whether the classes' names guide the fit, once siglip-base is installed (default: auto)",
      ).choices(NAME_USES),
    )
    .option('--quick', 'show the network 112 pixels a side: three times as fast, and less accurate')
    .option(
      '--portable',
      'leave out the built-in features, so that "export --format onnx" can hold the model',
    )
    .option('--dimensions <n>', 'for auto, up to 64', parse.count)
    .option('--per-class <n>', 'for auto: components in each class', parse.count)
    .option('--relearn', 'for auto: learn the features afresh from the images as they are now')
    .option('--jobs <n>', 'cores to use (default: all)', parse.count)
    .option('--seed <n>', '(default: 1)', parse.whole)
    .action(async (project: string, options) => {
      const settings = validate(
        askedSettingsSchema,
        { ...options, families: options.family },
        'An option is out of range',
      );
      if (options.question === 'all') {
        await open(project);
        const { runs, warnings } = await call('runs.fitAll', { settings, jobs: options.jobs });
        const value = { runs: runs.map((run) => ({ question: run.question, ...publicRun(run) })), warnings };
        return print(options, value, () =>
          runs.map((run) => `${run.question}: ${headline(run).sentence}`).join('\n'),
        );
      }
      await openAt(project, options);
      const run = await call('runs.fit', { settings, jobs: options.jobs });
      for (const note of run.search?.chosen.notes ?? []) warn(note);
      // The JSON stays by item, as programs expect. People are shown the cases, and are told so.
      const shown =
        run.cases && !options.json ? await callingByCase(call)('runs.get', { run: run.run }) : run;
      print(options, publicRun(run), () => runText(shown));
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
