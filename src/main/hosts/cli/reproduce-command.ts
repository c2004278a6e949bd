import { Argument, Option } from 'commander';
import { fitSettingsSchema, PAPER_SIZE, RESAMPLINGS } from '../../../api/settings';
import { validateChoices } from '../../../api/validate';
import { counted } from '../../../api/wording';
import { FAMILY_TITLES } from '../../../model/mixture/families/titles';
import type { SimulationName } from '../../../model/mixture/simulations';
import { UserError } from '../../../model/user-error';
import { reproduceFactors } from '../../training/reproduce/factors';
import { reproduceLandsat } from '../../training/reproduce/landsat';
import { type MnistRow, type Preparation, reproduceMnist } from '../../training/reproduce/mnist';
import { withSd } from '../../training/reproduce/scores';
import { reproduceSimulation, type SimulationRow } from '../../training/reproduce/simulations';
import * as parse from './arguments';
import type { Context } from './context';
import { factorsTable, landsatTables } from './reproduce-scales';
import { print, table } from './terminal';

const EVERY_PREPARATION: Preparation[] = [
  { size: PAPER_SIZE, resample: 'point' },
  { size: PAPER_SIZE, resample: 'smooth' },
  { size: { rows: 28, cols: 28 }, resample: 'smooth' },
];

const simulationTable = (rows: SimulationRow[]): string =>
  table(
    [
      ['family', '', 'G=1', 'G=2', 'G=3', 'G=4', 'ARI (sd)', 'ARI, true parameters', 'seconds'],
      ...rows.flatMap(({ family, chosen, ari, trueAri, seconds, paper }) => [
        [FAMILY_TITLES[family], 'paper', ...paper.chosen, withSd(paper.ari), '', paper.seconds.toFixed(2)],
        ['', 'ours', ...chosen, withSd(ari), trueAri.toFixed(3), seconds.toFixed(2)],
      ]),
    ],
    2,
  );

function mnistTable(rows: MnistRow[]): string {
  const cells = ({ confusion, ari, error }: MnistRow['paper']): (string | number)[] => [
    ...confusion.flat(),
    withSd(ari),
    withSd(error),
  ];
  const families = [...new Set(rows.map(({ family }) => family))].map((family) =>
    rows.filter((row) => row.family === family),
  );
  const body = families.flatMap((own) => [
    [FAMILY_TITLES[own[0].family], 'paper', ...cells(own[0].paper)],
    ...own.map((row) => ['', `ours, ${row.size} ${row.resample}`, ...cells(row)]),
  ]);
  return table(
    [['family', '', '1 as 1', '1 as 7', '7 as 1', '7 as 7', 'ARI (sd)', 'error (sd)'], ...body],
    2,
  );
}

/** As in the paper. */
const PAPER_DRAWS = 30;
/** A draw of `factors` is 18 fits at 28×28. */
const FACTOR_DRAWS = 5;
/** A quarter and two thirds of the parameters of a free scale of 28 lines. */
const FACTORS = [3, 10];

function dataFolder(folder: string | undefined, contents: string): string {
  if (!folder) throw new UserError(`Give --data the folder of ${contents}. Skewmix downloads nothing.`);
  return folder;
}

export function addReproduceCommand({ command, session }: Context): void {
  command(
    'reproduce',
    "rerun one of the paper's experiments, or one on structured scales, and print its table",
  )
    .addArgument(new Argument('<experiment>').choices(['sim1', 'sim2', 'mnist', 'landsat', 'factors']))
    .option(
      '--draws <n>',
      `data sets to draw (default: ${PAPER_DRAWS}, or ${FACTOR_DRAWS} for factors)`,
      parse.count,
    )
    .option(
      '--data <folder>',
      "for mnist and factors, the folder of MNIST's training IDX files; for landsat, of landsat.npy",
    )
    .option('--size <rows>x<cols>', 'for mnist: this size alone', parse.size)
    .addOption(new Option('--resample <kind>', 'for mnist: this resize alone').choices(RESAMPLINGS))
    .option(
      '--factors <n>',
      `for factors: this number alone (default: ${FACTORS.join(' and ')})`,
      parse.count,
    )
    .option('--jobs <n>', 'cores to use (default: all)', parse.count)
    .option('--seed <n>', 'of the first draw', parse.whole, 1)
    .action(async (experiment: SimulationName | 'mnist' | 'landsat' | 'factors', options) => {
      const {
        draws = experiment === 'factors' ? FACTOR_DRAWS : PAPER_DRAWS,
        size,
        resample,
        seed,
        jobs,
      } = options;
      const heading = `The paper: ${PAPER_DRAWS} draws. Ours: ${draws}.\n\n`;
      if (experiment === 'sim1' || experiment === 'sim2') {
        const rows = await session.perform(
          'fit',
          (job) => reproduceSimulation(job, experiment, draws, seed),
          jobs,
        );
        return print(options, { experiment, draws, rows }, () => heading + simulationTable(rows));
      }
      if (experiment === 'landsat') {
        const folder = dataFolder(options.data, 'landsat.npy');
        const results = await session.perform('fit', (job) => reproduceLandsat(job, folder, seed), jobs);
        return print(options, { experiment, ...results }, () => landsatTables(results));
      }
      const folder = dataFolder(options.data, "MNIST's training IDX files");
      if (experiment === 'factors') {
        const factors = options.factors ? [options.factors] : FACTORS;
        const rows = await session.perform(
          'fit',
          (job) => reproduceFactors(job, folder, factors, draws, seed),
          jobs,
        );
        const about = `Ones, sixes and sevens, 200 of each, in ${counted(draws, 'draw')}. Scores are of the unlabelled images.`;
        return print(options, { experiment, draws, rows }, () => `${about}\n\n${factorsTable(rows)}`);
      }
      const preparations =
        size || resample
          ? [
              {
                size: validateChoices(fitSettingsSchema, { size }).size ?? PAPER_SIZE,
                resample: resample ?? 'smooth',
              },
            ]
          : EVERY_PREPARATION;
      const rows = await session.perform(
        'fit',
        (job) => reproduceMnist(job, folder, preparations, draws, seed),
        jobs,
      );
      print(options, { experiment, draws, rows }, () => heading + mnistTable(rows));
    });
}
