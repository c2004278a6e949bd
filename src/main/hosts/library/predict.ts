// `skewmix/predict`: a saved model inside another Node program.

import { setMaxListeners } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { availableParallelism, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { z } from 'zod';
import { Cancelled } from '../../../api/errors';
import type * as Declared from '../../../api/predict';
import { jobs, path } from '../../../api/request';
import { validate } from '../../../api/validate';
import { UserError } from '../../../model/user-error';
import { safeName } from '../../export/file-names';
import { readModelFile } from '../../formats/model-file/model-file';
import { type Outcome, type PathPredictor, pathPredictor } from '../../prediction/on-demand';
import { openModels } from '../../prediction/predict';
import { createPools, type JobContext } from '../../workers/job';
import { launchDecoder, nodeRuntime, plainNode } from '../../workers/runtime';

const ROOT = resolve(__dirname, '..', '..');

const loadingSchema = z.object({ file: path, jobs, pretrained: path.optional() });

/** Readers open files, in processes of their own, so the bytes stand in a private folder while they are read. */
async function* predictBytes(
  predictPath: PathPredictor,
  bytes: Uint8Array,
  name: string,
): AsyncGenerator<Outcome> {
  const folder = await mkdtemp(join(tmpdir(), 'skewmix-bytes-'));
  try {
    const file = join(folder, safeName(name));
    await writeFile(file, bytes);
    yield* predictPath(file, name);
  } finally {
    await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

async function onlyPrediction(outcomes: AsyncIterable<Outcome>): Promise<Declared.Prediction> {
  let only: Outcome | undefined;
  for await (const outcome of outcomes) {
    if (!outcome.last)
      throw new UserError(`${outcome.path} is one of several items. Use predictAll() to classify them.`);
    only = outcome;
  }
  const outcome = only as Outcome;
  if ('error' in outcome) throw new UserError(`Could not classify ${outcome.path}: ${outcome.error}.`);
  return outcome;
}

export const loadModel: typeof Declared.loadModel = async (file, options = {}) => {
  const asked = validate(loadingSchema, { ...options, file }, 'The model cannot be loaded');
  const models = openModels(await readModelFile(asked.file), asked.pretrained);
  const cores = asked.jobs ?? availableParallelism();
  // The caller may be an old Node, or Electron.
  const runtime = { ...nodeRuntime(ROOT), launchDecoder: () => launchDecoder(ROOT, plainNode(ROOT)) };
  const pools = createPools(runtime, cores);
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  const job: JobContext = { ...pools, cores, signal: closing.signal, report: () => {} };
  function close(): void {
    closing.abort();
    for (const pool of Object.values(pools)) pool.retireIdle();
  }
  const predictPath = await pathPredictor(job, models).catch((error) => {
    close();
    throw error;
  });

  async function* predictAll(
    source: Declared.Source,
    { name }: Declared.SourceOptions = {},
  ): AsyncGenerator<Outcome> {
    try {
      if (closing.signal.aborted) throw new Cancelled();
      if (source instanceof Uint8Array) yield* predictBytes(predictPath, source, name || 'buffer');
      else if (typeof source === 'string' && source !== '') yield* predictPath(source);
      else throw new TypeError('Give a path, or the bytes of a file as a Buffer or a Uint8Array.');
    } catch (error) {
      throw error instanceof Cancelled ? new UserError('The model has been closed.') : error;
    }
  }

  return {
    classes: [...models[0].classes],
    predict: (source, sourceOptions) => onlyPrediction(predictAll(source, sourceOptions)),
    predictAll,
    close,
  };
};
