import type { FieldMarks, MapMarks } from '../../api/items';
import { chunked, range } from '../../model/numeric/arrays';
import { ascendingPlaces } from '../../model/numeric/order';
import { pointDataset } from '../features/points';
import { readContents } from '../store/items/contents';
import { fieldValues } from '../store/items/fields';
import { allIds } from '../store/items/items';
import { labelOfEveryItem } from '../store/items/listing';
import type { Project } from '../store/project/project';
import { positionOf } from '../store/runs/run-arrays';
import { readArrays } from '../store/runs/runs';
import { withFitter } from '../workers/fit-pool';
import type { JobContext } from '../workers/job';
import { keptValues } from './collection';
import { distinctInOrder } from './field-order';

const rounded = (value: number): number => Math.round(value * 1000) / 1000;

export async function mapLayout(project: Project, job: JobContext): Promise<{ ids: number[]; positions: number[] }> {
  const report = (share: number): void => job.report({ stage: 'Laying out the map', done: Math.round(100 * share), total: 100 });
  const { ids } = readContents(project);
  const dataset = await pointDataset(project, job, ids);
  const values = await keptValues(project, 'map', dataset.key, () =>
    withFitter(job, dataset, job.cores, (fitter) => fitter.call('layOut', null, report)),
  );
  const byId = ascendingPlaces(ids);
  return {
    ids: Array.from(byId, (at) => ids[at]),
    positions: range(values.length).map((e) => rounded(values[2 * byId[e >> 1] + (e & 1)])),
  };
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
  const bandOf = new Map<string | null, number>(bands.flatMap((band, place) => band.map((value) => [value, place] as const)));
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
