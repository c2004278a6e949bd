// The options of `fit`, from those that an analyst needs to those that a statistician does.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { CRITERIA, NAME_USES, RECIPES, RESAMPLINGS } from '../../../api/settings';
import { TASK_NAMES, taskOf } from '../../../api/tasks';
import { FEATURE_SETS } from '../../../model/features/feature-sets';
import { AUTO_SCALE, findScale, type Side, scaleChoices } from '../../../model/mixture/scales/names';
import * as parse from './arguments';

const parseScale =
  (side: Side) =>
  (text: string): string => {
    const name = [text.toUpperCase(), text.toLowerCase()].find(
      (each) => each === AUTO_SCALE || findScale(side, each),
    );
    if (!name) throw new InvalidArgumentError(`Choose from ${scaleChoices(side)}.`);
    return name;
  };

const choice = (usage: string, help: string, choices: readonly string[]): Option =>
  new Option(usage, help).choices(choices);

export function addFitOptions(fit: Command): void {
  fit
    .optionsGroup('Most jobs need no more than these:')
    .option(
      '--withhold <share>',
      'keep back this share of each class’s labels, and score on them',
      parse.decimal,
    );
  for (const { usage, help, isNumber } of TASK_NAMES.flatMap((task) => taskOf({ task }).flags))
    fit.addOption(isNumber ? new Option(usage, help).argParser(parse.decimal) : new Option(usage, help));
  fit
    .option(
      '--groups <range>',
      'how many groups, such as 3 or 1-4; with labels, any beyond the classes look for new ones',
      parse.span,
    )
    .option('--quick', 'show the network 112 pixels a side: three times as fast, and less accurate')
    .option(
      '--portable',
      'leave out the built-in features, so that "export --format onnx" can hold the model',
    )

    .optionsGroup('The run and its score:')
    .addOption(
      choice('--task <name>', 'what to do (default: as the other options and the labels imply)', TASK_NAMES),
    )
    .addOption(
      choice(
        '--recipe <name>',
        'how items become matrices (default: auto for images, plain for other matrices)',
        RECIPES,
      ),
    )
    .option('--folds <n>', 'for cross-validation and calibration; 0 for neither (default: 5)', parse.whole)
    .option('--group-by <field>', 'keep items with the same value of this field together when scoring')
    .option('--seed <n>', 'the same seed gives the same run (default: 1)', parse.whole)
    .option('--jobs <n>', 'cores to use (default: all)', parse.count)

    .optionsGroup('For the recipe "auto":')
    .option('--pretrained <network>', 'auto, none, or an ONNX file of your own (default: auto)')
    .addOption(
      choice(
        '--names <use>',
        "whether the classes' names guide the fit, once siglip-base is installed (default: auto)",
        NAME_USES,
      ),
    )
    .addOption(choice('--descriptor <name>', 'the features to use, in place of its own choice', FEATURE_SETS))
    .option('--dimensions <n>', 'how many to keep of the features, up to 64', parse.count)
    .option('--per-class <n>', 'components in each class', parse.count)
    .option('--relearn', 'learn the features afresh from the images as they are now')

    .optionsGroup('For the recipes "paper" and "plain":')
    .option('--size <rows>x<cols>', 'the size of the matrices (default: 10x10)', parse.size)
    .addOption(choice('--resample <kind>', "point is the paper's own resize (default: smooth)", RESAMPLINGS))
    .option(
      '--noise <most>',
      'for paper: zeros become a draw from 0, 0.1, … up to this (default: 2)',
      parse.decimal,
    )
    .option('--offset <value>', 'for paper: other values are raised by this (default: 50)', parse.decimal)
    .option(
      '--bootstrap <n>',
      'resample n times, for the standard errors in "export --format parameters"',
      parse.whole,
    )

    .optionsGroup('The mixture:')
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
    .addOption(choice('--criterion <name>', 'how to choose among fits (default: bic)', CRITERIA))
    .option(
      '--supervision <weight>',
      'of labelled items against the rest; at 1 only they are in the likelihood (default: 0.5)',
      parse.decimal,
    )
    .option(
      '--starts <n>',
      'to run to the end for each model; above 1, they are picked from many short runs',
      parse.count,
    )
    .option('--max-iterations <n>', 'for each start (default: 500)', parse.count)
    .option('--tolerance <e>', "Aitken's ε; 0 runs every iteration (default: 0.01)", parse.decimal);
}
