import type { Described } from '../../../model/classify/automatic';
import { type FeatureSetName, MAX_DIMENSIONS, narrowView, wideView } from '../../../model/features/feature-sets';
import { range, squaredDistance } from '../../../model/numeric/arrays';
import { type Dense, denseFrom } from '../../../model/numeric/dense';
import type { Engine } from '../../../model/numeric/kernels/engine';
import { principalComponents, project } from '../../../model/numeric/pca';
import { createRandom } from '../../../model/numeric/random';
import { nearPairs } from '../../../model/review/duplicates';
import { layOut } from '../../../model/review/layout';
import { remoteness } from '../../../model/review/outliers';
import { type Suggestion, type SuggestionRequest, suggest } from '../../../model/review/suggestions';
import type { LoadedMatrices } from './dataset';

function matrixPoints(engine: Engine, { data, spread }: LoadedMatrices): Dense {
  const { count, rows, cols, values } = data;
  const size = rows * cols;
  const points = denseFrom(
    count,
    size,
    (i, e) => (values[i * size + e] - values[e]) / Math.sqrt(spread.rows[Math.floor(e / cols)] * spread.cols[e % cols]),
  );
  return size <= MAX_DIMENSIONS
    ? points
    : project(engine, points, principalComponents(engine, points, MAX_DIMENSIONS, createRandom(1)));
}

/** The tasks that look at a collection as points. `view` applies to images, and defaults to their natural one. */
export function createExploreTasks(engine: Engine, loaded: () => Described | LoadedMatrices) {
  let last: { data: unknown; view?: FeatureSetName; points: Dense } | undefined;

  function pointsIn(view?: FeatureSetName): Dense {
    const data = loaded();
    if (last?.data !== data || last.view !== view) {
      last = {
        data,
        view,
        points:
          'space' in data ? narrowView(engine, data.scores, data.space, view ?? data.space.natural) : matrixPoints(engine, data),
      };
    }
    return last.points;
  }

  return {
    suggest: ({ view, ...request }: SuggestionRequest & { view?: FeatureSetName }): Suggestion[] =>
      suggest(pointsIn(view), request, createRandom(request.labelled.length)),
    remoteness(): Float32Array {
      const data = loaded();
      return remoteness(
        engine,
        'space' in data ? wideView(data.scores, data.space, 'shape+parts+texture') : pointsIn(),
        createRandom(1),
      );
    },
    similar({ item, count, view }: { item: number; count: number; view?: FeatureSetName }): number[] {
      const { rows, cols, values } = pointsIn(view);
      const distances = new Float64Array(rows).map((_, i) => squaredDistance(values, i, values, item, cols));
      return range(rows)
        .filter((i) => i !== item)
        .sort((a, b) => distances[a] - distances[b])
        .slice(0, count);
    },
    layOut: (_input: null, report: (share: number) => void): Float32Array => layOut(engine, pointsIn(), createRandom(1), report),
    nearPairs: ({ grey, size }: { grey: Uint8Array; size: number }): [number, number][] => nearPairs(engine, grey, size),
  };
}
