import type { MapMarks } from '../../api/items';
import { bufferOf, bytesOf } from '../store/bytes';
import { cached } from '../store/caches';
import { allIds } from '../store/items';
import { labelOfEveryItem } from '../store/listing';
import type { Project } from '../store/project';
import { positionOf, readArrays } from '../store/runs';
import type { JobContext } from '../workers/job';
import { withCollection } from './collection';

const rounded = (value: number): number => Math.round(value * 1000) / 1000;

export async function mapLayout(project: Project, job: JobContext): Promise<{ ids: number[]; positions: number[] }> {
  const ids = allIds(project);
  const report = (share: number): void => job.report({ stage: 'Laying out the map', done: Math.round(100 * share), total: 100 });
  const layOut = async (): Promise<Uint8Array> =>
    bytesOf(await withCollection(project, job, ids, (fitter) => fitter.call('layOut', null, report)));
  const positions = new Float32Array(bufferOf(await cached(project, 'map', project.contents, layOut)));
  return { ids: Array.from(ids), positions: Array.from(positions, rounded) };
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
