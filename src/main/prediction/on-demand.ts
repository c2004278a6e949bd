// A model that stays open and is given one path at a time, by the stream and by `skewmix/predict`.

import { Cancelled, causeOf } from '../../api/errors';
import type { Failure, Prediction, Verdict } from '../../api/predict';
import { taskOf } from '../../api/tasks';
import type { Predictions } from '../../model/classify/predictions';
import { NetworkUnavailable } from '../features/network/networks';
import { realPath } from '../home/real-path';
import type { OpenModel } from '../tasks';
import type { JobContext } from '../workers/job';
import { CouldNotStart } from '../workers/pool';
import { ALL, type Predicted, PredictionLog, rootsPredictor } from './predict';

export type Outcome = Prediction | Failure;

/** Gives at least one outcome. `name` stands for the path in them. */
export type PathPredictor = (path: string, name?: string) => AsyncGenerator<Outcome>;

/** To the digits that a 32-bit float holds. */
const rounded = (value: number): number => Number(value.toPrecision(7));

function verdictOf(model: OpenModel, predictions: Predictions, at: number): Verdict {
  const { classes } = model;
  const { measure } = taskOf(model);
  const probabilities = predictions.probabilities.subarray(at * classes.length);
  return {
    predicted: classes[predictions.predicted[at]],
    confidence: rounded(predictions.confidence[at]),
    probabilities: Object.fromEntries(classes.map((name, c) => [name, rounded(probabilities[c])])),
    unfamiliar: predictions.unfamiliar[at] === 1,
    ...(measure && { [measure]: rounded(predictions.distance[at]) }),
  };
}

function predictionsIn(models: OpenModel[], { items, predictions }: Predicted): Prediction[] {
  return items.map(({ path, fields }, at) => {
    const verdicts = models.map((model, q) => verdictOf(model, predictions[q], at));
    const named = models.flatMap(({ question }, q) => (question ? [[question.name, verdicts[q]]] : []));
    return {
      path,
      ...verdicts[0],
      ...(named.length > 0 && { questions: Object.fromEntries(named) }),
      ...(fields && { fields }),
      last: false,
    };
  });
}

const failureOf = (path: string, error: string): Failure => ({ path, error, last: false });

/** No path is to blame for these, and the next would meet them too. */
const isFatal = (error: unknown): boolean =>
  error instanceof Cancelled || error instanceof CouldNotStart || error instanceof NetworkUnavailable;

/** An item's path begins with this while it is read. The caller's own spelling is put back, so that it can find its answers. */
const rootNameOf = (name: string): string => name.normalize('NFC').replace(/[\\/]+$/, '') || name;

export async function pathPredictor(job: JobContext, models: OpenModel[]): Promise<PathPredictor> {
  const predictRoots = await rootsPredictor(job, models);

  async function* outcomesOf(path: string, rootName: string, log: PredictionLog): AsyncGenerator<Outcome> {
    const failures = (): Failure[] => log.skipped.splice(0).map((each) => failureOf(each.path, each.reason));
    try {
      for await (const batch of predictRoots([{ rootName, location: realPath(path) }], ALL, log)) {
        yield* failures();
        yield* predictionsIn(models, batch);
      }
    } catch (error) {
      if (isFatal(error)) throw error;
      log.skipped.push({ path: rootName, reason: causeOf(error) });
    }
    yield* failures();
  }

  return async function* (path, name = path) {
    const log = new PredictionLog(models[0]);
    const rootName = rootNameOf(name);
    const asGiven = (outcome: Outcome): Outcome => {
      const rest = outcome.path.slice(rootName.length);
      return { ...outcome, path: rest ? name.replace(/[\\/]+$/, '') + rest : name };
    };
    // Each waits for the next, so that the last can be marked.
    let held: Outcome | undefined;
    for await (const outcome of outcomesOf(path, rootName, log)) {
      if (held) yield asGiven(held);
      held = outcome;
    }
    const { warnings } = log.report;
    yield {
      ...asGiven(held ?? failureOf(rootName, 'it holds nothing to predict')),
      last: true,
      ...(warnings.length > 0 && { warnings }),
    };
  };
}
