// Decides whether a fit waits for the network that reads text, and which classes take part through their names.
//
// 1. If some class has only its name to go by, the names are needed, unless the labels show them to be wrong.
// 2. Otherwise that network is tried on some of the labels, and is used where it helps.

import { areTelling } from '../../../api/class-names';
import { TEXT_NETWORK } from '../../../api/pretrained';
import type { FitSettings } from '../../../api/settings';
import type { Warning } from '../../../api/warnings';
import { balancedSample } from '../../../model/classify/kernel-ridge';
import type { TextTrial, TextVerdict } from '../../../model/classify/text-trial';
import { type Described, isBuiltIn } from '../../../model/features/feature-sets';
import { setsOf } from '../../../model/features/pretrained-sets';
import { createRandom } from '../../../model/numeric/random';
import { type Network, NetworkUnavailable } from '../../features/network/networks';
import { hasSeen, isDescribed, networkOutput, networksFor } from '../../features/network/project-network';
import { type FeatureOptions, projectFeatures, readsText } from '../../features/project-features';
import { type ClassRow, textOf } from '../../store/answers/classes';
import { questionOf } from '../../store/answers/questions';
import type { Project } from '../../store/project/project';
import { classTexts, type FeaturePlan, usualPlan } from '../../training/feature-plan';
import type { Answers, Snapshot } from '../../training/training-set';
import { withFitter } from '../../workers/fit-pool';
import type { JobContext } from '../../workers/job';

/** The network that reads text is tried on this many labels, which takes it some seconds. */
const TRIAL_LABELS = { least: 120, aClass: 3 };

/** What the planning knows, once there is a network that reads text. */
interface Planning {
  project: Project;
  job: JobContext;
  answers: Answers;
  settings: FitSettings;
  networks: Network[];
  reader: Network;
  classes: SortedClasses;
}

interface SortedClasses {
  labelled: ClassRow[];
  /** They have no labels, and a name that tells a network something. */
  onlyNamed: ClassRow[];
  /** Some labelled class has such a name, so the labels can test the names. */
  areLabelsNamed: boolean;
  couldRead: boolean;
}

function sortClasses(project: Project, { answers, classes }: Snapshot, settings: FitSettings): SortedClasses {
  const used = new Set(answers.training);
  const labelled = classes.filter(({ id }) => used.has(id));
  const { name, isTag } = questionOf(project);
  // A tag's name can rank the images, but only labels of both kinds can say how many have it.
  const couldRead =
    settings.names !== 'none' && settings.groups === undefined && (!isTag || labelled.length >= 2);
  const telling = isTag ? classes.flatMap(() => areTelling([name])) : areTelling(classes.map(textOf));
  const named = classes.filter((_, c) => couldRead && telling[c]);
  return {
    labelled,
    onlyNamed: named.filter(({ id }) => !used.has(id)),
    areLabelsNamed: named.some(({ id }) => used.has(id)),
    couldRead,
  };
}

function planWithoutReader({ settings, classes }: Planning): FeaturePlan {
  return { ...usualPlan(settings, true), couldRead: classes.couldRead };
}

function planWithReader(planning: Planning, byNames: FeatureOptions['byNames']): FeaturePlan {
  const plan = planWithoutReader(planning);
  return {
    ...plan,
    options: { ...plan.options, networks: planning.networks.map(({ name }) => name), byNames },
  };
}

/** A result that is wanted early rests on the first few images, until the network has seen the rest. */
function planByNames(planning: Planning): FeaturePlan {
  const { project, job, answers, settings, reader, classes } = planning;
  const plan = planWithReader(planning, 'needed');
  const areFew =
    settings.early === true && !settings.relearn && !isDescribed(project, job, reader, answers.ids);
  return { ...plan, options: { ...plan.options, areFew }, unlabelled: classes.onlyNamed };
}

/** Some labelled items, about as many of each class. */
interface TrialSample {
  ids: Int32Array;
  /** Each is a place among the labelled classes. */
  labels: number[];
}

function trialSample({ answers, classes: { labelled } }: Planning): TrialSample {
  const places = new Map(labelled.map(({ id }, c) => [id, c]));
  const labels = answers.training.map((id) => places.get(id) ?? -1);
  const count = Math.max(TRIAL_LABELS.least, TRIAL_LABELS.aClass * labelled.length);
  const tried = balancedSample(labels, count, createRandom(1));
  return {
    ids: Int32Array.from(tried, (place) => answers.ids[place]),
    labels: tried.map((place) => labels[place]),
  };
}

function judge(
  { job, classes }: Planning,
  { labels }: TrialSample,
  seen: Omit<TextTrial, 'labels' | 'classes'>,
): Promise<TextVerdict> {
  const request = { ...seen, labels, classes: classes.labelled.length };
  return withFitter(job, null, 1, (fitter) => fitter.call('tryText', request));
}

/** Has the reader look at the sample, and sets it against the other features if those are given. */
async function tryReader(
  planning: Planning,
  sample: TrialSample,
  described?: Described,
): Promise<TextVerdict> {
  const { project, job, reader, classes } = planning;
  const { output } = await networkOutput(project, job, reader, sample.ids);
  const embeddings = output.rows(sample.ids);
  const texts = classes.areLabelsNamed
    ? await classTexts(project, job, classes.labelled, embeddings)
    : undefined;
  return judge(planning, sample, { described, embeddings, texts });
}

/** Null where a result is wanted early, and a network has yet to see the images. */
async function readerHelps(planning: Planning, sample: TrialSample): Promise<boolean | null> {
  const { project, job, answers, settings, networks, reader } = planning;
  if (networks.length === 1 || settings.descriptor) return true;
  const features = await projectFeatures(project, job, answers.ids, {
    ...settings,
    hasLabels: true,
    relearn: false,
  });
  if (features.awaitsNetwork) return null;
  const described = features.read(sample.ids);
  // Small centred objects have nothing that a name would tell, and labels that are all right leave nothing to gain.
  if (isBuiltIn(described.natural) || !(await judge(planning, sample, { described })).helps) return false;
  if (settings.early && !hasSeen(project, job, reader, sample.ids)) return null;
  return (await tryReader(planning, sample, described)).helps;
}

function contradictionWarnings(leftOut: ClassRow[]): Warning[] {
  if (leftOut.length === 0) return [];
  const names = leftOut.map(({ name }) => `“${name}”`).join(', ');
  const message = `The names do not match your labels, so the classes that have no labels were left out: ${names}. Label a few of each.`;
  return [{ code: 'names-contradicted', message }];
}

/** For a project with labels in at least two classes. */
async function planByTrial(planning: Planning): Promise<FeaturePlan> {
  const { onlyNamed, areLabelsNamed } = planning.classes;
  const sample = trialSample(planning);
  if (onlyNamed.length > 0) {
    const areNamesWrong = areLabelsNamed && (await tryReader(planning, sample)).areNamesWrong;
    if (!areNamesWrong) return planByNames(planning);
  }
  const helps = await readerHelps(planning, sample);
  const plan = helps
    ? planWithReader(planning, areLabelsNamed ? 'guided' : undefined)
    : planWithoutReader(planning);
  return { ...plan, isUndecided: helps === null, warnings: contradictionWarnings(onlyNamed) };
}

export async function planFeatures(
  project: Project,
  job: JobContext,
  snapshot: Snapshot,
  settings: FitSettings,
): Promise<FeaturePlan> {
  const { descriptor } = settings;
  const allowsReader = !descriptor || setsOf(TEXT_NETWORK.yields).some((set) => set === descriptor);
  const networks = allowsReader ? await networksFor(job, settings) : [];
  const reader = networks.find(readsText);
  if (!reader) return usualPlan(settings, true);

  const classes = sortClasses(project, snapshot, settings);
  const planning = { project, job, answers: snapshot.answers, settings, networks, reader, classes };
  if (classes.labelled.length + classes.onlyNamed.length < 2) return planWithoutReader(planning);
  if (classes.labelled.length < 2) return planByNames(planning);
  try {
    return await planByTrial(planning);
  } catch (error) {
    if (!(error instanceof NetworkUnavailable)) throw error;
    const message = `${error.message} The names of the classes were not used.`;
    return { ...planWithoutReader(planning), warnings: [{ code: 'pretrained-unavailable', message }] };
  }
}
