// For each image, a picture with its heat map laid over it, and the map's own values.

import { writeFileSync } from 'node:fs';
import { faultColour } from '../../../api/colours';
import { counted } from '../../../api/wording';
import { clamp } from '../../../model/numeric/arrays';
import { bytesOf } from '../../formats/bytes';
import { npyHeader } from '../../formats/npy';
import { pngOf } from '../../formats/thumbnails';
import type { Pixels } from '../../formats/working-copy';
import { viewWithin } from '../../originals/source-views';
import { allIds, excludedIds, itemPaths, without } from '../../store/items/items';
import { readInspection } from '../../tasks/inspect/fit';
import { heatMaps } from '../../tasks/inspect/heat-maps';
import { writeWholeFolder } from '../destination';
import { mirrorOfPaths } from '../file-names';
import { type ExportFormat, type ExportRequest, requireRun, type Written } from './format';

/** A map has 32 patches a side, so a larger picture would show nothing more of it. */
const LONGEST_SIDE = 768;

/** Between the centres of the patches. `down` and `across` run from 0 to 1. */
export function heatAt(map: Float32Array, down: number, across: number): number {
  const side = Math.sqrt(map.length);
  const y = clamp(down * side - 0.5, 0, side - 1);
  const x = clamp(across * side - 0.5, 0, side - 1);
  const along = (row: number): number =>
    map[row * side + Math.floor(x)] * (1 - (x % 1)) + map[row * side + Math.ceil(x)] * (x % 1);
  return along(Math.floor(y)) * (1 - (y % 1)) + along(Math.ceil(y)) * (y % 1);
}

function layOver({ rows, cols, data }: Pixels, map: Float32Array, threshold: number): void {
  for (let y = 0, at = 0; y < rows; y++)
    for (let x = 0; x < cols; x++) {
      const colour = faultColour(heatAt(map, (y + 0.5) / rows, (x + 0.5) / cols), threshold);
      for (let c = 0; c < 3; c++, at++) data[at] += ((colour[c] - data[at]) * colour[3]) / 255;
    }
}

async function write(request: ExportRequest): Promise<Written> {
  const { project, job, out } = request;
  const { run } = requireRun(request, 'heatmaps');
  const ids = Array.from(without(allIds(project), excludedIds(project)));
  let items = 0;
  await writeWholeFolder(out, async (root) => {
    const fileFor = mirrorOfPaths(root);
    for await (const { id, map } of heatMaps(project, job, run, ids)) {
      const picture = await viewWithin(job, project, id, LONGEST_SIDE);
      if (!picture) continue;
      layOver(picture, map, readInspection(project, run).inspection.threshold);
      const file = fileFor(itemPaths(project, [id])[0]);
      const side = Math.sqrt(map.length);
      writeFileSync(`${file}.png`, pngOf(picture));
      writeFileSync(`${file}.npy`, Buffer.concat([npyHeader('<f4', [side, side]), bytesOf(map)]));
      job.report({ stage: 'Drawing heat maps', done: ++items, total: ids.length });
    }
  });
  const message = `${counted(ids.length - items, 'image has', 'images have')} no heat map, because the original file has moved or changed.`;
  return { items, warnings: items < ids.length ? [{ code: 'missing-sources', message }] : [] };
}

export const heatmaps: ExportFormat = {
  name: 'heatmaps',
  title: 'Heat maps',
  ending: '-heatmaps',
  needs: 'patches',
  shows: 'run',
  write,
};
