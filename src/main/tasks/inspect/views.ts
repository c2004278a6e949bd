// What the window and the exports show of an inspection.

import type { Inspected, InspectionSpread } from '../../../api/tasks/inspect/inspection';
import { isInspection } from '../../../api/tasks/inspect/inspection';
import { bestBy, clamp, placesWhere, range, squaredDistance } from '../../../model/numeric/arrays';
import { lowestBy } from '../../../model/numeric/order';
import { renderItems } from '../../reading/decode-pool';
import { readCopy } from '../../store/items/items';
import type { Project } from '../../store/project/project';
import { positionOf } from '../../store/runs/run-arrays';
import { readArrays, readRun } from '../../store/runs/runs';
import type { JobContext } from '../../workers/job';
import { knownFaults } from './faults';
import { type InspectionArrays, readInspection } from './fit';
import { heatMaps } from './heat-maps';

const BINS = 48;
const STRANGEST_SHOWN = 6;
/** The histogram ends this many times as far above the threshold as it begins below it, and its last bin takes the rest. */
const REACH = 3;
/** The nearest good part is sought among this many, as small colour images. */
const NEAREST = { among: 1000, side: 24 };

export function inspectionSpread(project: Project, run: number): InspectionSpread {
  const { inspection } = readInspection(project, run);
  const { ids, distance, trainingLabels } = readArrays(project, run);
  const { goodScores, threshold } = inspection;
  const low = distance.reduce(
    (least, each) => Math.min(least, each),
    Math.min(threshold, goodScores[goodScores.length - 1]),
  );
  const highest = distance.reduce((most, each) => Math.max(most, each), goodScores[0]);
  const high = Math.max(
    threshold,
    Math.min(highest, goodScores[0] + REACH * (goodScores[0] - low) || highest),
  );
  const width = (1.02 * (high - low) || 1) / BINS;
  const faults = new Set(knownFaults(project, run).map(({ at }) => at));
  const counts = { good: range(BINS).fill(0), faulty: range(BINS).fill(0), other: range(BINS).fill(0) };
  for (const [at, anomaly] of distance.entries())
    counts[faults.has(at) ? 'faulty' : trainingLabels[at] >= 0 ? 'good' : 'other'][
      clamp(Math.floor((anomaly - low) / width), 0, BINS - 1)
    ]++;
  const good = placesWhere(ids.length, (at) => trainingLabels[at] >= 0);
  return {
    edges: range(BINS + 1).map((edge) => low + edge * width),
    counts,
    strangestGood: lowestBy(good, (at) => -distance[at], STRANGEST_SHOWN).map((at) => ({
      id: ids[at],
      anomaly: distance[at],
    })),
  };
}

async function nearestGoodPart(
  project: Project,
  job: JobContext,
  run: number,
  place: number,
): Promise<number | null> {
  const { ids, owner }: InspectionArrays = readArrays(project, run);
  const good = owner
    ? placesWhere(ids.length, (at) => owner[at] >= 0 && owner[at] !== owner[place], NEAREST.among)
    : [];
  if (good.length === 0) return null;
  const rendering = { rows: NEAREST.side, cols: NEAREST.side, channels: 3, resample: 'smooth' } as const;
  const pixels = await renderItems(job, [...good, place], (at) => readCopy(project, ids[at]), rendering);
  const size = pixels.length / (good.length + 1);
  return ids[good[bestBy(range(good.length), (i) => -squaredDistance(pixels, i, pixels, good.length, size))]];
}

export async function inspectItem(
  project: Project,
  job: JobContext,
  run: number,
  id: number,
): Promise<Inspected | null> {
  const { ids, distance } = readArrays(project, run);
  const at = positionOf(ids, id);
  const stored = readRun(project, run);
  if (at < 0 || !isInspection(stored)) return null;
  let heat: Inspected['heat'] = null;
  if (stored.inspection.by === 'patches')
    for await (const { map } of heatMaps(project, job, run, [id]))
      heat = { side: Math.sqrt(map.length), values: [...map] };
  return { anomaly: distance[at], heat, nearest: await nearestGoodPart(project, job, run, at) };
}
