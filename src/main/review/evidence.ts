// "Where it looked": the patches of an image that spoke for its predicted class.
import { kindOf, type PatchEvidence } from '../../api/pretrained';
import { classDirection } from '../../model/features/patch-evidence';
import { renderForNetwork } from '../features/network/extractors';
import { withNetwork } from '../features/network/networks';
import { isDescribed, networkFeatures, networksFor } from '../features/network/project-network';
import { imagesAmong, readContents } from '../store/items/contents';
import type { Project } from '../store/project/project';
import { positionOf } from '../store/runs/run-arrays';
import { readArrays, readRun } from '../store/runs/runs';
import type { JobContext } from '../workers/job';

/** Images of the class, and as many of the rest, whose mean features are compared. */
const EACH_SIDE = 250;

export async function evidenceFor(
  project: Project,
  job: JobContext,
  id: number,
  run: number,
): Promise<PatchEvidence | null> {
  const { ids, predicted } = readArrays(project, run);
  const groupOf = (item: number): number | undefined => predicted[positionOf(ids, item)];
  const { ids: all, keyOf } = readContents(project);
  const seen = imagesAmong(project, all).filter((item) => groupOf(item) !== undefined);
  const { settings, features } = readRun(project, run);
  const installed = await networksFor(job, { pretrained: 'auto', quick: settings.quick });
  const network = installed.find((each) => kindOf(each).hasPatches && features?.includes(each.name));
  if (!network || !seen.includes(id)) return null;
  const [members, others] = [true, false].map((side) =>
    seen.filter((item) => (groupOf(item) === groupOf(id)) === side).subarray(0, EACH_SIDE),
  );
  const compared = Int32Array.of(...members, ...others);
  if (others.length === 0 || !isDescribed(project, job, network, compared)) return null;

  const { network: record, output, scores } = await networkFeatures(project, job, network, compared);
  const [rgb] = await renderForNetwork(project, job, record, [id]);
  // Without its source, the working copy still shows roughly where.
  const [view] = rgb ? [rgb] : await renderForNetwork(project, job, { ...record, input: 'copies' }, [id]);
  const direction = classDirection(
    output.rows(compared),
    Array.from(compared, (_, i) => i < members.length),
    scores.learned,
  );
  const values = await withNetwork(job, network, { key: output.key, bank: output.learned.bank }, (child) =>
    child.call('evidence', { view: { key: keyOf(id), rgb: view as Uint8Array }, direction }),
  );
  return {
    side: Math.sqrt(values.length),
    values: Array.from(values, (value) => Math.round(100 * value) / 100),
  };
}
