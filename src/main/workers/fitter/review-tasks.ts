import { pickWitnesses, type WitnessRequest } from '../../../model/classify/witnesses';
import { type Closeness, type ClosenessInput, measureCloseness } from '../../../model/evaluation/closeness';
import { type RegionRequest, unlabelledRegion } from '../../../model/evaluation/unfamiliar';
import { roughlyFilled } from '../../../model/mixture/gaps/rough-fill';
import { type Dense, denseFrom } from '../../../model/numeric/dense';
import type { Engine } from '../../../model/numeric/kernels/engine';
import { type Projection, principalComponents, project } from '../../../model/numeric/pca';
import { createRandom } from '../../../model/numeric/random';
import { nearPairs, placesAlong, widestDirection } from '../../../model/review/duplicates';
import { anchorsOf, layOut } from '../../../model/review/layout';
import { neighboursSupport } from '../../../model/review/neighbours-support';
import { outlierScores } from '../../../model/review/outliers';
import { mostSimilar } from '../../../model/review/similar';
import { type Suggestion, type SuggestionRequest, suggest } from '../../../model/review/suggestions';
import { type FoundSpot, findWeakSpots, type WeakSpotRequest } from '../../../model/review/weak-spots';
import { MAX_DIMENSIONS } from '../../../model/tuning';
import type { LoadedData, LoadedMatrices } from './dataset';

/** Grey images of `size` pixels each, one after another. */
interface Thumbnails {
  grey: Uint8Array;
  size: number;
}

function matrixPoints(engine: Engine, { data, variances }: LoadedMatrices): Dense {
  const { count, rows, cols, values } = roughlyFilled(data);
  const size = rows * cols;
  const points = denseFrom(
    count,
    size,
    (i, e) =>
      (values[i * size + e] - values[e]) /
      Math.sqrt(variances.rows[Math.floor(e / cols)] * variances.cols[e % cols]),
  );
  return size <= MAX_DIMENSIONS
    ? points
    : project(engine, points, principalComponents(engine, points, MAX_DIMENSIONS, createRandom(1)));
}

/** The tasks that look at the held items as points. */
export function createReviewTasks(engine: Engine, held: () => LoadedData) {
  function points(): Dense {
    const data = held();
    if ('points' in data) return data.points;
    const matrices = data as LoadedMatrices;
    matrices.asPoints ??= matrixPoints(engine, matrices);
    return matrices.asPoints;
  }

  return {
    suggest: (request: SuggestionRequest): Suggestion[] =>
      suggest(points(), request, createRandom(request.labelled.length)),
    closeness: (request: Omit<ClosenessInput, 'points'>): Closeness =>
      measureCloseness(engine, { ...request, points: points() }),
    witnesses: (request: WitnessRequest): number[] => pickWitnesses(engine, points(), request),
    unlabelledRegion: (request: RegionRequest): number => unlabelledRegion(engine, points(), request),
    /** Of these points, or else of the held items, against the held items. */
    outlierScores: (others: Dense | null): Float32Array =>
      outlierScores(engine, others ?? points(), points()),
    similar: ({ chosen, count }: { chosen: number[]; count: number }): number[] =>
      mostSimilar(engine, points(), chosen, count),
    weakSpots: (request: WeakSpotRequest): FoundSpot[] =>
      findWeakSpots(engine, points(), request, createRandom(1)),
    neighboursSupport: (answers: Int32Array): Float32Array => neighboursSupport(engine, points(), answers),
    layOut: (_input: null, report: (share: number) => void): Float32Array =>
      layOut(engine, points(), createRandom(1), report),
    /** Of these points, among the held ones. */
    anchors: (others: Dense): Int32Array => anchorsOf(engine, others, points()),
    widestDirection: ({ grey, size }: Thumbnails): Projection => widestDirection(engine, grey, size),
    placesAlong: ({ grey, size, direction }: Thumbnails & { direction: Projection }): Float32Array =>
      placesAlong(engine, grey, size, direction),
    nearPairs: ({ grey, size }: Thumbnails): [number, number][] => nearPairs(engine, grey, size),
  };
}
