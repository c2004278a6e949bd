// A fit's scores for a list of items. A large collection's would not fit in memory, so they are used a piece at a time.
import { type ItemScores, joinItemScores } from '../../model/classify/scoring';
import { piecesOf, range } from '../../model/numeric/arrays';
import { IMAGES_AT_ONCE } from '../features/project-features';
import { type Dataset, type Fitter, parallelMap } from '../workers/fit-pool';
import type { JobContext } from '../workers/job';

export interface ScoredItems {
  /** Places in the training set, ascending. */
  items: Int32Array;
  /** The scores of the first of them, which are a fair sample. Most projects have no others. */
  sample: ItemScores;
  /** Hands over all the scores, in no set order. `first` is where a piece begins in `items`. */
  eachPiece(use: (scores: ItemScores, first: number) => void): Promise<void>;
}

export interface ScoringRequest {
  items: Int32Array;
  /** The most items in the sample. */
  sampled: number;
  score(fitter: Fitter, items: Int32Array): Promise<ItemScores>;
}

/** Scores every request's sample at once, and leaves the rest for when they are asked for. */
export async function scoreSamples(
  job: JobContext,
  dataset: Dataset,
  requests: ScoringRequest[],
): Promise<ScoredItems[]> {
  const tasks = requests.flatMap((request) =>
    piecesOf(request.items.subarray(0, request.sampled), IMAGES_AT_ONCE).map((piece) => ({ request, piece })),
  );
  const scores = await parallelMap(job, dataset, tasks, (fitter, { request, piece }) =>
    request.score(fitter, piece),
  );
  return requests.map((request) => {
    const { items, sampled, score } = request;
    const sample = joinItemScores(scores.filter((_, t) => tasks[t].request === request));
    async function eachPiece(use: (scores: ItemScores, first: number) => void): Promise<void> {
      use(sample, 0);
      const firsts = range(Math.ceil((items.length - sampled) / IMAGES_AT_ONCE)).map(
        (piece) => sampled + piece * IMAGES_AT_ONCE,
      );
      await parallelMap(job, dataset, firsts, async (fitter, first) => {
        job.report({ stage: 'Predicting', done: first, total: items.length });
        use(await score(fitter, items.subarray(first, first + IMAGES_AT_ONCE)), first);
      });
    }
    return { items, sample, eachPiece };
  });
}
