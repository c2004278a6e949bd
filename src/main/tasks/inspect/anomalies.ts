// The two ways to score images against good parts. In both, a good part is scored without its own shots.

import { DEFAULT_NETWORK, kindOf, networkNamed } from '../../../api/pretrained';
import type { RunSummary } from '../../../api/runs';
import type { FitSettings } from '../../../api/settings';
import type { Inspection } from '../../../api/tasks/inspect/inspection';
import type { Warning } from '../../../api/warnings';
import { counted } from '../../../api/wording';
import { GOOD_PARTS_SET } from '../../../model/classify/automatic';
import { extractorsOf } from '../../../model/features/built-in-sets';
import { heatMapOf, strangestOf } from '../../../model/inspection/patches';
import { toModel } from '../../../model/mixture/plain-model';
import { concatenated, piecesOf, placesWhere } from '../../../model/numeric/arrays';
import { UserError } from '../../../model/user-error';
import { SourceMissing } from '../../features/network/extractors';
import { compareParts, learnGoodParts } from '../../features/network/good-parts';
import { howToInstall, type Network, NetworkUnavailable } from '../../features/network/networks';
import { networksFor, requirePortable } from '../../features/network/project-network';
import { IMAGES_AT_ONCE, projectFeatures } from '../../features/project-features';
import { packEncoder } from '../../formats/model-file/automatic-schema';
import type { ModelFile } from '../../formats/model-file/model-file';
import { pack } from '../../formats/packing';
import { placesIn } from '../../store/items/contents';
import { copyShapes } from '../../store/items/items';
import { countCut } from '../../store/items/regions';
import type { Project } from '../../store/project/project';
import { parallelMap, withFitter } from '../../workers/fit-pool';
import type { JobContext } from '../../workers/job';

type Settings = FitSettings & { good: string };

export interface Anomalies {
  /** For each item. NaN where it could not be scored. */
  anomalies: Float32Array;
  method: Pick<Inspection, 'by' | 'isTurned'>;
  summary: Pick<RunSummary, 'mixture' | 'explanation' | 'features' | 'featureWarnings'>;
  /** Its part of the model file. */
  model: Pick<ModelFile, 'version' | 'encoder'> & Record<string, unknown>;
}

/** Past this many good parts, the mixture leaves them out several at a time. */
const MOST_FOLDS = 50;

async function byPatches(
  project: Project,
  job: JobContext,
  ids: Int32Array,
  owners: Int32Array,
  network: Network,
): Promise<Anomalies> {
  const parts = Array.from(ids, (id, at) => ({ id, owner: owners[at] }));
  const patches = await learnGoodParts(
    project,
    job,
    network,
    parts.filter(({ owner }) => owner >= 0),
  );
  if (new Set(patches.good[0].owners).size < 2) throw new SourceMissing();
  const anomalies = new Float32Array(ids.length).fill(Number.NaN);
  const placeOf = placesIn(ids);
  let done = 0;
  for await (const batch of compareParts(project, job, patches, parts)) {
    for (const { id, distances } of batch) anomalies[placeOf(id)] = strangestOf(heatMapOf(distances));
    done += batch.length;
    job.report({ stage: 'Comparing with the good parts', done, total: ids.length });
  }
  const message = `${counted(ids.length - done, 'image was', 'images were')} left out, because finding faults needs the original files, and theirs have moved or changed. Relink their folder, or remove them.`;
  const turning = patches.isTurned
    ? ' The good parts lie at any angle, so it also learned them turned by quarters.'
    : '';
  return {
    anomalies,
    method: { by: 'patches', isTurned: patches.isTurned },
    summary: {
      explanation: `Compared each patch of an image, seen at ${network.rows} pixels by the pretrained network, with the patches of the good parts.${turning}`,
      features: [network.name],
      featureWarnings: done < ids.length ? [{ code: 'missing-sources', message }] : [],
    },
    model: {
      version: 4,
      recipe: { name: 'patches', network: { ...network, input: 'sources' } },
      encoder: pack({ goodPatches: patches.good }),
    },
  };
}

async function byDensity(
  project: Project,
  job: JobContext,
  ids: Int32Array,
  owners: Int32Array,
  { families: [family], relearn, good }: Settings,
  featureWarnings: Warning[],
): Promise<Anomalies> {
  const features = await projectFeatures(project, job, ids, { pretrained: 'none', relearn });
  const learned = Int32Array.from(placesWhere(ids.length, (at) => owners[at] >= 0));
  const request = {
    described: features.read(learned.map((at) => ids[at])),
    folds: learned.map((at) => owners[at] % MOST_FOLDS),
    family,
  };
  const { mixture, trace, logLikelihood, converged, heldOut } = await withFitter(
    job,
    null,
    job.cores,
    (fitter) => fitter.call('fitGoodParts', request),
  );
  const shares = [{ name: GOOD_PARTS_SET, share: 1 } as const];
  const pieces = await parallelMap(job, null, piecesOf(ids, IMAGES_AT_ONCE), async (fitter, piece) => {
    const { typicality } = await fitter.call('scoreImages', {
      described: features.read(piece),
      model: { shares, mixture },
    });
    return typicality.map((logDensity) => -logDensity);
  });
  const anomalies = concatenated(Float32Array, pieces);
  for (const [i, at] of learned.entries()) anomalies[at] = heldOut[i];
  const { encoder } = packEncoder(features.modelParts(shares, false).builtIn, []);
  return {
    anomalies,
    method: { by: 'density' },
    summary: {
      mixture: { family, logLikelihood, trace, converged },
      explanation:
        'Fitted one distribution to the built-in features of the good parts, and scored each image by its density.',
      features: extractorsOf(GOOD_PARTS_SET),
      featureWarnings,
    },
    model: {
      version: 3,
      recipe: { name: 'auto', descriptor: GOOD_PARTS_SET },
      calibration: null,
      encoder,
      logLikelihood,
      trace,
      ...toModel(mixture, [good]),
    },
  };
}

/** Regions, and images that fit in their working copies, have no more to show at the close size. */
async function inspectingNetwork(
  project: Project,
  job: JobContext,
  settings: Settings,
): Promise<Network | undefined> {
  const network = (await networksFor(job, { ...settings, quick: false })).find(
    (each) => kindOf(each).hasPatches,
  );
  const areSmall = countCut(project) > 0 || copyShapes(project).every(({ encoding }) => encoding !== 'jpeg');
  const side = network && !settings.quick && !areSmall && networkNamed(network.name)?.sides.close;
  return side ? { ...network, rows: side, cols: side } : network;
}

/** `owners` has each item's number among the good parts, or −1. */
export async function scoreAnomalies(
  project: Project,
  job: JobContext,
  ids: Int32Array,
  owners: Int32Array,
  settings: Settings,
): Promise<Anomalies> {
  requirePortable(settings);
  const network = await inspectingNetwork(project, job, settings);
  if (!network && settings.portable)
    throw new UserError(
      `A portable search for faults needs the pretrained network ${DEFAULT_NETWORK.name}. ${howToInstall(DEFAULT_NETWORK)}`,
    );
  if (!network) return byDensity(project, job, ids, owners, settings, []);
  return byPatches(project, job, ids, owners, network).catch((error) => {
    if (settings.portable || !(error instanceof NetworkUnavailable)) throw error;
    const message = `${error.message} The built-in features were used instead.`;
    return byDensity(project, job, ids, owners, settings, [{ code: 'pretrained-unavailable', message }]);
  });
}
