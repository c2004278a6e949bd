import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { counted } from '../../../api/wording';
import { UserError } from '../../../model/user-error';
import { readModelFile } from '../../formats/model-file/model-file';
import { type Outcome, pathPredictor } from '../../prediction/on-demand';
import { driftAlarm, openModels } from '../../prediction/predict';
import type { OpenModel } from '../../tasks';
import type { JobContext } from '../../workers/job';
import * as parse from './arguments';
import type { Context } from './context';
import { expandWildcards } from './import-commands';
import { print, warn, warnSkipped } from './terminal';

const STANDARD_INPUT = '-';
const ONLY_FOR_TABLES = ['out', 'watch', 'shard', 'cases'];

async function* pathsOnInput(signal: AbortSignal): AsyncGenerator<string> {
  for await (const line of createInterface({ input: process.stdin, crlfDelay: Infinity, signal })) {
    // PowerShell begins a pipe with a byte-order mark.
    const path = line.replace(/^\uFEFF/, '');
    if (path.trim()) yield path;
  }
}

/** Answers in the order of the paths. Those that are waiting already are begun on the other cores. */
async function predictStream(job: JobContext, models: OpenModel[]): Promise<void> {
  const predictPath = await pathPredictor(job, models);
  const noteDrift = driftAlarm(models[0], warn);
  async function begin(path: string): Promise<{ first: Outcome; rest: AsyncIterable<Outcome> }> {
    const rest = predictPath(path);
    const { value: first } = await rest.next();
    return { first, rest };
  }
  function lineOf(outcome: Outcome): string {
    if ('unfamiliar' in outcome) noteDrift([Number(outcome.unfamiliar)]);
    return `${JSON.stringify(outcome)}\n`;
  }
  async function* lines(): AsyncGenerator<string> {
    const paths = Readable.from(pathsOnInput(job.signal));
    for await (const { first, rest } of paths.map(begin, { concurrency: job.cores })) {
      yield lineOf(first);
      for await (const outcome of rest) yield lineOf(outcome);
    }
  }
  try {
    await pipeline(lines, process.stdout, { end: false });
  } catch (error) {
    // A reader such as `head` may leave early.
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
  } finally {
    process.stdin.destroy();
  }
}

export function addPredictCommand({ command, call, session }: Context): void {
  command(
    'predict <model> <sources...>',
    'classify new images with an exported model; with "-", answer each path on standard input with a line of JSON',
  )
    .option('--out <csv>', 'the file to write, unless the source is "-"')
    .option('--pretrained <file>', "where the model's own ONNX network is now, if it has moved")
    .option('--cases', 'write a row for each case, by the rule that the model remembers')
    .option('--watch', 'keep running, and add a row for each new file; start it again to go on')
    .option('--shard <i/n>', 'do only part i of n, counting from 1', parse.shard)
    .option('--jobs <n>', 'cores to use (default: all)', parse.count)
    .action(async (model: string, sources: string[], options, self: Command) => {
      if (sources.includes(STANDARD_INPUT)) {
        const flag = ONLY_FOR_TABLES.find((name) => options[name] !== undefined);
        if (flag || sources.length > 1)
          throw new UserError(
            `With "-", the paths come from standard input and the answers go to standard output. Leave out ${flag ? `--${flag}` : 'the other sources'}.`,
          );
        const models = openModels(await readModelFile(model), options.pretrained);
        return session.perform(null, (job) => predictStream(job, models), options.jobs);
      }
      if (options.out === undefined) self.error("error: required option '--out <csv>' not specified");
      const result = await call('export.predictions', {
        ...options,
        model,
        sources: sources.flatMap(expandWildcards),
      });
      warnSkipped(result.skipped);
      const written =
        result.cases === undefined ? counted(result.predicted, 'prediction') : counted(result.cases, 'case');
      print(options, result, () => `Wrote ${written} to ${options.out}.`);
    });
}
