import { type BuiltInFeatures, builtInScores, learnBuiltIn } from '../../../model/features/built-in';
import type { Sizes } from '../../../model/features/extractor';
import { type Described, type FeatureSetName, featureSet } from '../../../model/features/feature-sets';
import type { Images } from '../../../model/features/images';
import type { Dense } from '../../../model/numeric/dense';
import type { Engine } from '../../../model/numeric/kernels/engine';
import type { LoadedData } from './dataset';

/** As a mixture sees images, as clustering does, or with all that is known of them. */
export type PointKind = 'narrow' | 'smoothed' | 'full';

/** The tasks that turn images into features, and features into points. */
export function createFeatureTasks(engine: Engine, held: () => LoadedData) {
  return {
    learnBuiltIn: (
      { sample, total }: { sample: Sizes<Images>; total: number },
      report: (share: number) => void,
    ): { learned: BuiltInFeatures; scores: Dense } => learnBuiltIn(engine, sample, total, report),
    describeBuiltIn: (images: Sizes<Images>): Dense =>
      builtInScores(engine, (held() as { learned: BuiltInFeatures }).learned, images),
    placeImages({
      described,
      featureSet: name,
      kind,
    }: {
      described: Described;
      featureSet?: FeatureSetName;
      kind: PointKind;
    }): Dense {
      if (kind === 'full') return featureSet(engine, described, 'shape+parts+texture').wide();
      const features = featureSet(engine, described, name);
      return features.narrow(features.dimensions);
    },
  };
}
