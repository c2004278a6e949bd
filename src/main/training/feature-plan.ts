// Decides which networks a fit waits for, and which classes take part through their names.

import { areTelling } from '../../api/class-names';
import { TEXT_NETWORK } from '../../api/pretrained';
import { YES } from '../../api/questions';
import type { FitSettings } from '../../api/settings';
import type { Warning } from '../../api/warnings';
import { balancedSample } from '../../model/classify/kernel-ridge';
import { absenceOf } from '../../model/classify/names';
import type { TextVerdict } from '../../model/classify/text-trial';
import { isBuiltIn } from '../../model/features/feature-sets';
import { setsOf } from '../../model/features/pretrained-sets';
import { type Dense, joinRows } from '../../model/numeric/dense';
import { createRandom } from '../../model/numeric/random';
import { type Network, NetworkUnavailable } from '../features/network/networks';
import { hasSeen, isDescribed, networkOutput, networksFor } from '../features/network/project-network';
import { readNames } from '../features/network/texts';
import { type FeatureOptions, projectFeatures, readsText } from '../features/project-features';
import { type ClassRow, textOf } from '../store/answers/classes';
import { questionOf } from '../store/answers/questions';
import type { Project } from '../store/project/project';
import { withFitter } from '../workers/fit-pool';
import type { JobContext } from '../workers/job';
import type { Snapshot } from './training-set';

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

/** The network that reads text is tried on this many labels, which takes it some seconds. */
const TRIAL_LABELS = { least: 120, aClass: 3 };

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

export async function planFeatures(
  project: Project,
  job: JobContext,
  { answers, classes }: Snapshot,
  settings: FitSettings,
): Promise<FeaturePlan> {
  const { cluster, descriptor, groups, early, relearn } = settings;
  const usual: FeaturePlan = { options: { ...settings, hasLabels: !cluster }, unlabelled: [] };
  const isRuledOut =
    cluster || (descriptor && !setsOf(TEXT_NETWORK.yields).some((set) => set === descriptor));
  const networks = isRuledOut ? [] : await networksFor(job, settings);
  const reader = networks.find(readsText);
  if (!reader) return usual;

  const used = new Set(answers.training);
  const labelled = classes.filter(({ id }) => used.has(id));
  const question = questionOf(project);
  // A tag's name can rank the images, but only labels of both kinds can say how many have it.
  const couldRead =
    settings.names !== 'none' && groups === undefined && (!question.isTag || labelled.length >= 2);
  const telling = question.isTag
    ? classes.flatMap(() => areTelling([question.name]))
    : areTelling(classes.map(textOf));
  const named = classes.filter((_, c) => couldRead && telling[c]);
  const unlabelled = named.filter(({ id }) => !used.has(id));
  const areLabelsNamed = labelled.some((each) => named.includes(each));
  const without: FeaturePlan = { ...usual, couldRead };
  const withReader = (byNames: FeatureOptions['byNames']): FeaturePlan => ({
    ...without,
    options: { ...usual.options, networks: networks.map(({ name }) => name), byNames },
  });
  const byNamesAlone = (): FeaturePlan => {
    const plan = { ...withReader('needed'), unlabelled };
    plan.options.areFew = early === true && !relearn && !isDescribed(project, job, reader, answers.ids);
    return plan;
  };
  if (labelled.length < 2) return labelled.length + unlabelled.length < 2 ? without : byNamesAlone();

  const places = new Map(labelled.map(({ id }, c) => [id, c]));
  const labels = answers.training.map((id) => places.get(id) ?? -1);
  const tried = balancedSample(
    labels,
    Math.max(TRIAL_LABELS.least, TRIAL_LABELS.aClass * labelled.length),
    createRandom(1),
  );
  const ids = Int32Array.from(tried, (place) => answers.ids[place]);
  async function trial(network: Network, beside?: FeatureOptions): Promise<TextVerdict | null> {
    const features = beside && (await projectFeatures(project, job, answers.ids, beside));
    if (features?.awaitsNetwork) return null;
    const request = {
      described: features?.read(ids),
      labels: tried.map((place) => labels[place]),
      classes: labelled.length,
    };
    const ask = (embeddings?: Dense, texts?: Dense): Promise<TextVerdict> =>
      withFitter(job, null, 1, (fitter) => fitter.call('tryText', { ...request, embeddings, texts }));
    // Small centred objects have nothing that a name would tell, and labels that are all right leave nothing to gain.
    if (request.described && (isBuiltIn(request.described.natural) || !(await ask()).helps))
      return { helps: false, areNamesWrong: false };
    if (features && early && !hasSeen(project, job, network, ids)) return null;
    const { output } = await networkOutput(project, job, network, ids);
    const embeddings = output.rows(ids);
    return ask(embeddings, areLabelsNamed ? await classTexts(project, job, labelled, embeddings) : undefined);
  }

  try {
    if (unlabelled.length > 0 && !(areLabelsNamed && (await trial(reader))?.areNamesWrong))
      return byNamesAlone();
    const left = unlabelled.map(({ name }) => `“${name}”`).join(', ');
    const warnings = left
      ? [
          {
            code: 'names-contradicted',
            message: `The names do not match your labels, so the classes that have no labels were left out: ${left}. Label a few images of each.`,
          },
        ]
      : [];
    const verdict =
      networks.length === 1 || descriptor
        ? { helps: true }
        : await trial(reader, { ...usual.options, relearn: false });
    return {
      ...(verdict?.helps ? withReader(areLabelsNamed ? 'guided' : undefined) : without),
      isUndecided: verdict === null,
      warnings,
    };
  } catch (error) {
    if (!(error instanceof NetworkUnavailable)) throw error;
    return {
      ...without,
      warnings: [
        {
          code: 'pretrained-unavailable',
          message: `${error.message} The names of the classes were not used.`,
        },
      ],
    };
  }
}
