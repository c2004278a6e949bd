import type { FeatureTrial } from '../model/classify/choices';
import type { FeatureSetName, FeatureShare } from '../model/features/feature-sets';
import type { Warning } from './warnings';

/** What a run saw of its images. Runs of the first release have none of this. */
export interface RunFeatures {
  /** The names of the extractors used: built-in ones, the network, or a user's file. `pixels` or `values` under the other recipes. */
  features: string[];
  featureShares: FeatureShare[];
  featureTrials: FeatureTrial[];
  /** The shares of cross-validated labels that each part of the classifier got right by itself. */
  partAccuracies: { mixture: number; ridge: number } | null;
  /** From 0 to 1: how much the classes' names counted. Left out where they were not read. */
  namesWeight?: number;
  /** The ids of the classes that had no labels, and took part by their names alone. */
  unlabelledClasses?: number[];
  /** Pairs of class ids whose names do not tell their images apart, the worst first. One label of each would help. */
  namesAlike?: [number, number][];
  /** It is an early result, made before the network had described the images. */
  awaitsNetwork: boolean;
  featureWarnings: Warning[];
}

/** A first answer by the names, which may have seen only the first few images. */
export const awaitsFilling = ({ awaitsNetwork, unlabelledClasses }: Partial<RunFeatures>): boolean =>
  Boolean(awaitsNetwork && unlabelledClasses?.length);

/** Each follows "The images were compared by". */
export const FEATURE_PHRASES: Record<FeatureSetName, string> = {
  shape: 'their outlines',
  parts: 'their parts',
  texture: 'their texture',
  'shape+parts': 'their outlines and parts',
  'shape+parts+texture': 'their outlines, parts and texture',
  objects: 'what they show',
  appearance: 'their overall look',
  details: 'their unusual details',
  own: 'the features from your own network',
  meaning: 'what they could be called',
};

export const FEATURE_TITLES: Record<FeatureSetName, string> = {
  shape: 'Outlines',
  parts: 'Parts',
  texture: 'Texture',
  'shape+parts': 'Outlines and parts',
  'shape+parts+texture': 'Outlines, parts and texture',
  objects: 'What is shown',
  appearance: 'Overall look',
  details: 'Unusual details',
  own: 'Your own network',
  meaning: 'What it could be called',
};

export const EARLY_RESULT =
  'This is an early result, made before the network had seen the images. Expect a better one from the same labels when it has.';
