// The recipe `auto`: the mixture is fitted to the features of a sample, and then every image is scored, a piece at a time.

import { type AutoFit, fittingSample } from '../../model/classify/automatic';
import type { ModelPlan } from '../../model/mixture/search/plan';
import { type Candidate, criteria } from '../../model/mixture/selection';
import { bestBy, range } from '../../model/numeric/arrays';
import type { Dense } from '../../model/numeric/dense';
import { createRandom } from '../../model/numeric/random';
import { itemsKey } from '../features/matrices';
import type { ProjectFeatures } from '../features/project-features';
import { packEncoder } from '../formats/model-file/automatic-schema';
import { packDiscriminant } from '../formats/model-file/built-in-schema';
import { pack } from '../formats/packing';
import type { Project } from '../store/project/project';
import type { Dataset } from '../workers/fit-pool';
import { groupCounts, type RecipeParts, type SearchOptions, type SearchRecipe } from './search';

/** More clusters than this are hard to look through, and each needs about ten images. */
const MOST_GROUPS_BY_DEFAULT = 12;
const IMAGES_PER_GROUP = 10;

function candidateOf(starts: AutoFit[]): Candidate & AutoFit {
  const fit = bestBy(starts, ({ trace }) => trace.at(-1) ?? -Infinity);
  // It stops early on purpose, so there is nothing to note when it has not converged.
  return { ...fit, ...criteria(fit, fit.count), sound: true, notes: [] };
}

export function automaticSearch(
  project: Project,
  features: ProjectFeatures,
  options: SearchOptions,
  texts: Dense | undefined,
): SearchRecipe<{ plan: ModelPlan; start: number }, AutoFit, Candidate & AutoFit> {
  const { settings, trainingSet } = options;
  const { ids, classes } = trainingSet;
  const { labelled, unlabelled } = fittingSample(trainingSet.labels, createRandom(settings.seed));
  const sample = Int32Array.from([...labelled, ...unlabelled]).sort();
  const sampleIds = sample.map((item) => ids[item]);
  const dataset: Dataset = {
    key: `features ${features.key} ${itemsKey(project, sampleIds)}`,
    bytes: 0,
    load: async () => features.read(sampleIds),
  };
  const groups = groupCounts(
    options,
    Math.min(MOST_GROUPS_BY_DEFAULT, Math.ceil(ids.length / IMAGES_PER_GROUP)),
  );
  const choices = {
    featureSet: features.awaitsNetwork ? undefined : settings.descriptor,
    texts,
    dimensions: settings.dimensions,
    perClass: settings.perClass,
    maxIterations: settings.maxIterations,
    supervision: classes.length > 0 ? settings.supervision : undefined,
    mostGroups: Math.min(Math.max(...groups), classes.length + unlabelled.length),
  };

  return {
    dataset,
    groups,
    starts: 1,
    blends: true,
    *fitModel(plan) {
      return candidateOf(yield range(plan.starts).map((start) => ({ plan, start })));
    },
    // Each fold makes the recipe's choices afresh, so the score is not flattered by them.
    run: (fitter, { plan, start }, onTrace) =>
      fitter.call(
        'fitAuto',
        { ...plan, ...choices, start, labels: sample.map((item) => plan.labels[item]) },
        onTrace,
      ),
    score: (fitter, { shares, mixture, ridge, landmarks, names }, items) =>
      fitter.call('scoreImages', {
        described: features.read(items.map((item) => ids[item])),
        model: { shares, mixture, ridge, landmarks, names },
      }),
    modelParts({ shares, ridge, landmarks, names }) {
      const { builtIn, networks } = features.modelParts(shares, names !== undefined);
      const { recipe, encoder, version } = packEncoder(builtIn, networks);
      return {
        recipe: {
          name: 'auto',
          descriptor: shares[0].name,
          ...(networks.length > 0 && { shares }),
          ...recipe,
        },
        discriminant: ridge && packDiscriminant(ridge),
        landmarks: pack(landmarks) as RecipeParts['landmarks'],
        names: pack(names) as RecipeParts['names'],
        encoder,
        version,
      };
    },
  };
}
