import type { FieldMarks, MapMarks } from '../../api/items';
import { chunked, concatenated, mean, piecesOf } from '../../model/numeric/arrays';
import { ascendingPlaces } from '../../model/numeric/order';
import { createRandom } from '../../model/numeric/random';
import { MAX_LANDMARKS, placeByAnchors } from '../../model/review/layout';
import { itemsKey } from '../features/matrices';
import { featurePoints, hasFeatures, imagePoints, pointDataset, reviewFeatures } from '../features/points';
import { IMAGES_AT_ONCE } from '../features/project-features';
import { readContents, withoutCrowds } from '../store/items/contents';
import { fieldValues } from '../store/items/fields';
import { allIds, without } from '../store/items/items';
import { labelOfEveryItem } from '../store/items/listing';
import type { Project } from '../store/project/project';
import { positionOf } from '../store/runs/run-arrays';
import { readArrays } from '../store/runs/runs';
import { parallelMap, withFitter } from '../workers/fit-pool';
import type { JobContext } from '../workers/job';
import { keptValues } from './collection';
import { distinctInOrder } from './field-order';

const rounded = (value: number): number => Math.round(value * 1000) / 1000;

interface Layout {
  ids: Int32Array;
  /** x and y for each. */
  values: Float32Array;
}

const NAME = 'map';
/** 16 MB of points, which are enough for the search for anchors to take its shortcut. */
const POINTS_AT_ONCE = 16 * IMAGES_AT_ONCE;

const report = (job: JobContext, share: number): void =>
  job.report({ stage: 'Laying out the map', done: Math.round(100 * share), total: 100 });

/** The first images are the landmarks. While they are laid out, the rest find their anchors among them a piece at a time. */
async function layoutOfImages(project: Project, job: JobContext, all: Int32Array): Promise<Layout> {
  const features = await reviewFeatures(project, job, all, null);
  // UMAP would scatter a crowd of copies all over the map.
  const first = withoutCrowds(project, all).subarray(0, MAX_LANDMARKS);
  const others = without(all, [...first]);
  const ids = concatenated(Int32Array, [first, others]);
  const landmarks = featurePoints(project, features, first);
  const pieces = [null, ...piecesOf(others, POINTS_AT_ONCE)];
  const values = await keptValues(project, NAME, `${landmarks.key} ${itemsKey(project, ids)}`, async () => {
    const shares = pieces.map(() => 0);
    const advance = (piece: number, share: number): void => {
      shares[piece] = share;
      report(job, mean(shares));
    };
    const [places, ...anchors] = await parallelMap(job, landmarks, pieces, async (fitter, piece, p) => {
      const found = await (piece
        ? fitter.call('anchors', await imagePoints(features, piece))
        : fitter.call('layOut', null, (share) => advance(p, share)));
      advance(p, 1);
      return found;
    });
    const rest = placeByAnchors(places as Float32Array, concatenated(Int32Array, anchors), createRandom(1));
    return concatenated(Float32Array, [places, rest]);
  });
  return { ids, values };
}

async function layoutOfMatrices(project: Project, job: JobContext, ids: Int32Array): Promise<Layout> {
  const dataset = await pointDataset(project, job, ids);
  const values = await keptValues(project, NAME, dataset.key, () =>
    withFitter(job, dataset, job.cores, (fitter) =>
      fitter.call('layOut', null, (share) => report(job, share)),
    ),
  );
  return { ids, values };
}

export async function mapLayout(
  project: Project,
  job: JobContext,
): Promise<{ ids: number[]; positions: number[] }> {
  report(job, 0);
  const { ids, values } = await (hasFeatures(project) ? layoutOfImages : layoutOfMatrices)(
    project,
    job,
    readContents(project).ids,
  );
  const layout = { ids: [] as number[], positions: [] as number[] };
  for (const at of ascendingPlaces(ids)) {
    layout.ids.push(ids[at]);
    layout.positions.push(rounded(values[2 * at]), rounded(values[2 * at + 1]));
  }
  return layout;
}

export function mapMarks(project: Project, run: number | null): MapMarks {
  const labels = labelOfEveryItem(project);
  if (run === null) return { labels, groups: [], confidences: [] };
  const { ids, predicted, confidence } = readArrays(project, run);
  const places = Array.from(allIds(project), (id) => positionOf(ids, id));
  return {
    labels,
    groups: places.map((at) => predicted[at] ?? -1),
    confidences: places.map((at) => rounded(confidence[at] ?? -1)),
  };
}

/** About as many colours as the eye can tell apart among small dots. */
const MOST_VALUES = 12;
const RANGES = 6;

export function fieldMarks(project: Project, field: string): FieldMarks {
  const values = fieldValues(project, field, allIds(project));
  const distinct = distinctInOrder(values);
  const areRanges = distinct.length > MOST_VALUES;
  const bands = chunked(distinct, areRanges ? Math.ceil(distinct.length / RANGES) : 1);
  const bandOf = new Map<string | null, number>(
    bands.flatMap((band, place) => band.map((value) => [value, place] as const)),
  );
  return {
    bands: bands.map(([value, ...rest]) =>
      rest.length > 0
        ? { name: `${value} to ${rest.at(-1)}`, filter: null }
        : { name: value, filter: { kind: 'field', name: field, value } },
    ),
    areRanges,
    places: values.map((value) => bandOf.get(value) ?? -1),
  };
}
