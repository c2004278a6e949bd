import { type TextTrial, type TextVerdict, tryText } from '../../../model/classify/text-trial';
import { type BuiltInFeatures, builtInScores, learnBuiltIn } from '../../../model/features/built-in';
import type { Sizes } from '../../../model/features/extractor';
import {
  type Described,
  type FeatureShare,
  featureSet,
  hasSet,
  joinedSets,
} from '../../../model/features/feature-sets';
import type { Images } from '../../../model/features/images';
import {
  learnPretrained,
  type PretrainedFeatures,
  pretrainedScorer,
  type Yield,
} from '../../../model/features/pretrained-sets';
import type { Dense } from '../../../model/numeric/dense';
import type { Engine } from '../../../model/numeric/kernels/engine';
import type { LoadedData } from './dataset';
import type { KeptParts } from './kept-parts';

/** The tasks that turn images into features, and features into points. */
export function createFeatureTasks(engine: Engine, held: () => LoadedData, parts: KeptParts) {
  const scorers = new WeakMap<PretrainedFeatures, (rows: Dense) => Dense>();
  return {
    learnBuiltIn: (
      { sample, total }: { sample: Sizes<Images>; total: number },
      report: (share: number) => void,
    ): { learned: BuiltInFeatures; scores: Dense } => learnBuiltIn(engine, sample, total, report),
    describeBuiltIn: (images: Sizes<Images>): Dense =>
      builtInScores(engine, parts.chosen<BuiltInFeatures>(), images),
    learnPretrained: ({ rows, yields }: { rows: Dense; yields: Yield }): PretrainedFeatures =>
      learnPretrained(engine, rows, yields),
    scorePretrained(rows: Dense): Dense {
      const learned = parts.chosen<PretrainedFeatures>();
      const scorer = scorers.get(learned) ?? pretrainedScorer(engine, learned);
      scorers.set(learned, scorer);
      return scorer(rows);
    },
    tryText: (trial: TextTrial): TextVerdict => tryText(engine, trial),
    /** The natural set stands in for a join that is empty, or that the images do not have. */
    joinImages({ described, shares }: { described: Described; shares: FeatureShare[] }): Dense {
      const serves = shares.length > 0 && shares.every((set) => hasSet(described, set));
      return serves ? joinedSets(engine, described, shares) : featureSet(engine, described).wide();
    },
    /** Writes some images' points into those that are held, from row `first`. */
    addPoints({ first, cols, values }: Dense & { first: number }): void {
      const { points } = held() as { points: Dense };
      if (first === 0) Object.assign(points, { cols, values: new Float32Array(points.rows * cols) });
      points.values.set(values, first * cols);
    },
  };
}
