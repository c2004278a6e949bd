import { heatMapOf } from '../../../model/inspection/patches';
import { UserError } from '../../../model/user-error';
import { compareParts } from '../../features/network/good-parts';
import { requireNetwork } from '../../features/network/networks';
import { loadModel } from '../../formats/model-file/model-file';
import { derived } from '../../store/project/derived';
import type { Project } from '../../store/project/project';
import { positionOf } from '../../store/runs/run-arrays';
import { readArrays, readModel } from '../../store/runs/runs';
import type { JobContext } from '../../workers/job';
import type { InspectionArrays } from './fit';
import { comparesPatches, patchModelOf } from './model';

const patchesOfRun = derived([], (project, run: number) => {
  const model = loadModel(readModel(project, run), `Run ${run}`);
  if (comparesPatches(model)) return patchModelOf(model);
  throw new UserError(
    `Run ${run} has no heat maps. They come from a run that learned from good parts with the pretrained network.`,
  );
});

/** How strange each patch is, row by row, for those of the items whose originals can be read. A run does not store them. */
export async function* heatMaps(
  project: Project,
  job: JobContext,
  run: number,
  wanted: number[],
): AsyncGenerator<{ id: number; map: Float32Array }> {
  const model = patchesOfRun(project, run);
  const { ids, owner }: InspectionArrays = readArrays(project, run);
  await requireNetwork(job, model.network);
  const parts = wanted.map((id) => ({ id, owner: owner?.[positionOf(ids, id)] ?? -1 }));
  for await (const batch of compareParts(project, job, model, parts))
    for (const { id, distances } of batch) yield { id, map: heatMapOf(distances) };
}
