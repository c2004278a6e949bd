// What a fit needs of the networks.

import { TEXT_NETWORK } from '../../api/pretrained';
import { YES } from '../../api/questions';
import type { FitSettings } from '../../api/settings';
import type { Warning } from '../../api/warnings';
import { absenceOf } from '../../model/classify/names';
import { type Dense, joinRows } from '../../model/numeric/dense';
import { readNames } from '../features/network/texts';
import type { FeatureOptions } from '../features/project-features';
import { type ClassRow, textOf } from '../store/answers/classes';
import { questionOf } from '../store/answers/questions';
import type { Project } from '../store/project/project';
import type { JobContext } from '../workers/job';

export interface FeaturePlan {
  options: FeatureOptions;
  /** A network could have read the names, so other names would give another run. */
  couldRead?: boolean;
  /** The classes that have no labels, and take part all the same. */
  unlabelled: ClassRow[];
  /** Whether the network that reads text would help is not known yet. */
  isUndecided?: boolean;
  warnings?: Warning[];
}

/** The first network that is installed, and no names. */
export const usualPlan = (settings: FitSettings, hasLabels: boolean): FeaturePlan => ({
  options: { ...settings, hasLabels },
  unlabelled: [],
});

/** Classes × the network's width, scaled so that their products with an image's direction are logits. */
export async function classTexts(
  project: Project,
  job: JobContext,
  classes: ClassRow[],
  embeddings: Dense,
): Promise<Dense> {
  const { name, isTag } = questionOf(project);
  const read = await readNames(project, job, isTag ? [name] : classes.map(textOf), embeddings);
  const texts = isTag
    ? joinRows(classes.map((each) => (each.name === YES ? read : absenceOf(read, embeddings))))
    : read;
  return { ...texts, values: texts.values.map((value) => value * TEXT_NETWORK.textScale) };
}
