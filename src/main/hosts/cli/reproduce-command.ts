import { Argument, Option } from 'commander';
import { PAPER_SIZE, RESAMPLINGS, sizeSchema } from '../../../api/settings';
import { validate } from '../../../api/validate';
import { FAMILY_TITLES } from '../../../model/mixture/families/titles';
import type { SimulationName } from '../../../model/mixture/simulations';
import { UserError } from '../../../model/user-error';
import { type MnistRow, type Preparation, reproduceMnist } from '../../training/reproduce/mnist';
import type { Estimate } from '../../training/reproduce/scores';
import { reproduceSimulation, type SimulationRow } from '../../training/reproduce/simulations';
import * as parse from './arguments';
import type { Context } from './context';
import { print, table } from './terminal';

const EVERY_PREPARATION: Preparation[] = [
  { size: PAPER_SIZE, resample: 'point' },
  { size: PAPER_SIZE, resample: 'smooth' },
  { size: { rows: 28, cols: 28 }, resample: 'smooth' },
];

const withSd = ({ mean, sd }: Estimate): string => `${mean.toFixed(3)} (${sd.toFixed(3)})`;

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
  const families = [...new Set(rows.map(({ family }) => family))].map((family) => rows.filter((row) => row.family === family));
  const body = families.flatMap((own) => [
    [FAMILY_TITLES[own[0].family], 'paper', ...cells(own[0].paper)],
    ...own.map((row) => ['', `ours, ${row.size} ${row.resample}`, ...cells(row)]),
  ]);
  return table([['family', '', '1 as 1', '1 as 7', '7 as 1', '7 as 7', 'ARI (sd)', 'error (sd)'], ...body], 2);
}

export function addReproduceCommand({ command, session }: Context): void {
  command('reproduce', "rerun one of the paper's experiments, and print its table beside ours")
    .addArgument(new Argument('<experiment>').choices(['sim1', 'sim2', 'mnist']))
    .option('--draws <n>', 'data sets to draw', parse.count, 30)
    .option('--data <folder>', "for mnist: the folder of MNIST's training IDX files")
    .option('--size <rows>x<cols>', 'for mnist: this size alone', parse.size)
    .addOption(new Option('--resample <kind>', 'for mnist: this resize alone').choices(RESAMPLINGS))
    .option('--jobs <n>', 'cores to use (default: all)', parse.count)
    .option('--seed <n>', 'of the first draw', parse.whole, 1)
    .action(async (experiment: SimulationName | 'mnist', options) => {
      const { draws, data, size, resample, seed, jobs } = options;
      const heading = `The paper: 30 draws. Ours: ${draws}.\n\n`;
      if (experiment !== 'mnist') {
        const rows = await session.perform('fit', (job) => reproduceSimulation(job, experiment, draws, seed), jobs);
        return print(options, { experiment, draws, rows }, () => heading + simulationTable(rows));
      }
      if (!data) throw new UserError("Give --data the folder of MNIST's training IDX files. Skewmix downloads nothing.");
      const preparations =
        size || resample
          ? [{ size: validate(sizeSchema, size ?? PAPER_SIZE, 'The size is out of range'), resample: resample ?? 'smooth' }]
          : EVERY_PREPARATION;
      const rows = await session.perform('fit', (job) => reproduceMnist(job, data, preparations, draws, seed), jobs);
      print(options, { experiment, draws, rows }, () => heading + mnistTable(rows));
    });
}
