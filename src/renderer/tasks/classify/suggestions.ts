// The way from the first label to a result that has been checked.

import type { ClassInfo } from '../../../api/projects';
import type { CurrentRun } from '../../../api/runs';
import { taskOf } from '../../../api/tasks';
import { counted } from '../../../api/wording';
import { bestBy } from '../../../model/numeric/arrays';
import { hasImagesToOffer, spotCheck } from '../../runs/next-step';
import type { Situation, Suggestion } from '../../workspace/task-view';
import { predictedAs, showItems, showScreen } from '../../workspace/view';

/** One batch of "Label next". With many classes it takes a few labels of each. */
const FIRST_LABELS = 30;
const FIRST_LABELS_A_CLASS = 3;
/** Past this accuracy, a batch of checks tells more than a batch of labels gains. */
export const HIGH_ACCURACY = 0.9;
const NEARLY_HIGH_ACCURACY = 0.82;
/** Labels have stopped helping when half as many again have gained less than this. */
const WORTHWHILE_GAIN = 0.02;
/** With fewer labels than this a class, scores are too rough to show that they have stopped rising. */
const SETTLED_LABELS_A_CLASS = { nearlyHigh: 10, lower: 20 };
/** With this many labels, all of one class, the user may be looking for what is unlike them. */
const FEWEST_OF_ONE_CLASS = 5;

const labelledClasses = ({ classes }: Situation['project']): number =>
  classes.filter(({ labelled }) => labelled > 0).length;

const firstLabels = (project: Situation['project']): number =>
  Math.max(FIRST_LABELS, FIRST_LABELS_A_CLASS * labelledClasses(project));

const showLabelNext = (): void => showItems({ kind: 'next' });

/** Whether more labels have stopped raising the accuracy. */
export function hasLevelledOff({ history, project }: Pick<Situation, 'history' | 'project'>): boolean {
  const last = history.at(-1);
  const labelsAClass =
    SETTLED_LABELS_A_CLASS[(last?.accuracy ?? 0) >= NEARLY_HIGH_ACCURACY ? 'nearlyHigh' : 'lower'];
  if (!last || last.labelled < labelsAClass * project.classes.length) return false;
  const earlier = history.filter(({ labelled }) => 1.5 * labelled <= last.labelled).at(-1);
  return earlier !== undefined && last.accuracy - earlier.accuracy < WORTHWHILE_GAIN;
}

export const findClusters = ({ noun, fit }: Situation): Suggestion => ({
  move: 'cluster',
  title: 'Find clusters',
  detail: `Skewmix sorts the ${noun.many} into groups that look alike, without using any labels.`,
  button: 'Cluster now',
  act: () => fit('cluster'),
});

export function beforeFirstRun(situation: Situation): (Suggestion | false)[] {
  const { project, noun, run, unnamedGroups, names, suitsNames, fit, askForNames } = situation;
  const { counts } = project;
  const used = labelledClasses(project);
  const total = Math.min(
    counts.labelled + Math.max(0, counts.unlabelled - counts.truth),
    firstLabels(project),
  );
  const label = {
    move: 'label',
    button: 'Show me which',
    act: showLabelNext,
    progress: { done: Math.min(counts.labelled, total), total },
  };
  const arePhotos = suitsNames && names !== 'unused';
  return [
    run !== undefined &&
      !taskOf(run).predictsClasses &&
      unnamedGroups > 0 && {
        move: 'name-clusters',
        title: 'Name the clusters',
        detail: 'Give a name to each cluster that shows one kind of thing. It becomes a class.',
        button: 'Show the clusters',
        act: () => showScreen('results'),
        opens: 'results',
      },
    // A matrix can seldom be labelled by eye.
    counts.labelled + counts.truth === 0 &&
      noun.one === 'matrix' &&
      !run && { ...findClusters(situation), skip: 'Label instead' },
    counts.labelled === 0 &&
      arePhotos && {
        move: 'name',
        title: 'Name your classes',
        detail: `Type what you are looking for, and Skewmix sorts the ${noun.many} by those names.`,
        button: 'Type the names',
        act: askForNames,
        skip: 'Label instead',
      },
    used < 2 &&
      counts.truth > 0 &&
      !hasImagesToOffer(project) && {
        move: 'reveal-truth',
        title: 'Give the model some labels',
        detail: `Every answer is withheld from it. Select a few ${noun.many} of each class, and press T to make them labels.`,
        button: 'Show the withheld truth',
        act: () => showItems({ kind: 'truth' }),
      },
    counts.labelled === 0 && {
      ...label,
      title: `Label your first ${noun.many}`,
      detail: 'Skewmix picks a varied batch for you. It takes a few minutes.',
    },
    used < 2 &&
      arePhotos &&
      counts.labelled >= FEWEST_OF_ONE_CLASS && {
        move: 'inspect',
        title: 'Are you looking for faults?',
        detail: `All your labels are of one class. Skewmix can take those ${noun.many} for good, and find the ones that are unlike them.`,
        button: 'Find faults',
        act: () => fit('inspect'),
        skip: 'Label a second class',
      },
    used < 2 && {
      ...label,
      title: 'Label a second class',
      detail: 'The model needs examples of at least two classes to tell apart.',
    },
    counts.labelled < total && {
      ...label,
      title: 'Keep labelling',
      detail: `About ${counted(total, 'label')} are enough for a first result.`,
    },
    {
      move: 'classify',
      title: 'Ready to classify',
      detail:
        counts.unlabelled > 0
          ? `The model will learn from your ${counted(counts.labelled, 'label')}, and predict the rest.`
          : `Every ${noun.one} has a label. A model can find those that may be wrong, and sort new ${noun.many}.`,
      button: 'Classify now',
      act: () => fit('classify'),
    },
  ];
}

/** The images of two such classes are mostly predicted as one of them, so that is where to find both. */
function labelOneOfEach(
  { project, noun }: Situation,
  { namesAlike = [], predicts }: CurrentRun,
): Suggestion | false {
  const pair = namesAlike
    .map((ids) => project.classes.filter(({ id }) => ids.includes(id)))
    .find((classes) => classes.length === 2 && classes.some(({ labelled }) => labelled === 0));
  if (!pair || !hasImagesToOffer(project)) return false;
  const sizeOf = ({ id }: ClassInfo): number => predicts.find(({ classId }) => classId === id)?.size ?? 0;
  return {
    move: 'label-each',
    title: 'Label one of each',
    detail: `The names “${pair[0].name}” and “${pair[1].name}” do not tell their ${noun.many} apart. One label of each should help.`,
    button: `Show these ${noun.many}`,
    act: () => showItems(predictedAs(bestBy(pair, sizeOf).id), undefined, 'most-typical'),
    skip: 'Skip',
  };
}

function afterRun(situation: Situation, run: CurrentRun): (Suggestion | false)[] {
  const { project, noun, newImages, refits, usableClasses, isNetworkPaused, fit } = situation;
  const { estimate, warnings } = run;
  const isOpen = project.counts.unlabelled > 0;
  const isWarned = (code: string): boolean => warnings.some((warning) => warning.code === code);
  const isHigh = estimate !== null && estimate.accuracy >= HIGH_ACCURACY;
  const isFitted = run.origin === 'fitted';
  const canFitOwn = labelledClasses(project) > 1 && project.counts.labelled >= firstLabels(project);
  const labelsHelp = hasImagesToOffer(project) && !hasLevelledOff(situation);
  // The labels are the hard images, so they understate it. After a second batch, checks can tell whether to go on.
  const mayBeHigh =
    estimate !== null &&
    estimate.accuracy >= NEARLY_HIGH_ACCURACY &&
    estimate.interval[1] >= HIGH_ACCURACY &&
    project.counts.labelled >= 2 * FIRST_LABELS;
  const basis = !isFitted ? 'The model' : project.counts.labelled > 0 ? 'Your labels' : 'Names';
  return [
    run.origin === 'table' &&
      run.evaluation !== null && {
        move: 'review-mistakes',
        title: 'See where it fails',
        detail: `In Results, click a cell of the confusion matrix to see its ${noun.many}. The parts below it find weak spots and thresholds.`,
        button: 'Show the results',
        act: () => showScreen('results'),
        opens: 'results',
        skip: 'Done',
      },
    isOpen &&
      run.origin !== 'table' &&
      newImages !== null && {
        move: 'review-new',
        title: `Look at the ${newImages.noun.count(newImages.items, 'new')}`,
        detail: `This run predicts new ${noun.many} as they come in. The least confident are shown first.`,
        button: 'Show them',
        act: newImages.show,
        skip: 'Skip',
      },
    run.awaitsNetwork === true &&
      !isNetworkPaused &&
      hasImagesToOffer(project) && {
        move: 'wait',
        title: 'Wait for the network',
        detail:
          'This result is an early one. A better one will follow by itself, and will use any labels that you add meanwhile.',
        button: 'Label meanwhile',
        act: showLabelNext,
        skip: 'Use this result',
      },
    labelOneOfEach(situation, run),
    isOpen &&
      run.stale &&
      usableClasses > 1 &&
      !(refits && project.counts.labelled > 0) && {
        move: 'classify',
        title: 'Classify again',
        detail: `Your labels, classes or ${noun.many} have changed since this run.`,
        button: 'Classify again',
        act: () => fit('classify'),
        skip: 'Skip',
      },
    isOpen &&
      isWarned('unfamiliar') && {
        move: 'unfamiliar',
        title: 'A class may be missing',
        detail: `Many ${noun.many} look alike, and unlike any that you labelled. Label a few of them.`,
        button: 'Show them',
        act: () => showItems({ kind: 'unfamiliar' }),
        skip: 'Skip',
      },
    (!estimate || isWarned('unrepresentative')) &&
      spotCheck(situation, `${basis} alone cannot tell how accurate the predictions are.`),
    !isHigh &&
      labelsHelp &&
      mayBeHigh &&
      spotCheck(situation, 'Your answers will show whether more labels are needed.'),
    isOpen &&
      !isFitted &&
      !isHigh &&
      canFitOwn && {
        move: 'classify',
        title: 'Try a model of your own',
        detail: 'Your labels are enough for one. This run stays in the list, so you can compare them.',
        button: 'Classify now',
        act: () => fit('classify'),
        skip: 'Keep this run',
      },
    isOpen &&
      !isHigh &&
      labelsHelp &&
      (isFitted || !canFitOwn) && {
        move: 'label',
        title: project.counts.labelled > 0 ? 'Label another batch' : 'Label a first batch',
        detail: `${isFitted ? 'More labels should raise the accuracy.' : 'With some labels, you can try a model of your own.'} Skewmix picks the ${noun.many} that will help most.`,
        button: 'Show me which',
        act: showLabelNext,
        skip: 'Skip',
      },
    spotCheck(
      situation,
      `${labelsHelp ? '' : 'More labels will add little. '}Your answers measure the accuracy fairly, and narrow its range.`,
    ),
    isOpen &&
      !isHigh &&
      !labelsHelp && {
        move: 'review-doubtful',
        title: 'Correct the doubtful ones',
        detail: 'Most mistakes are among the least confident predictions, so those are the ones to look at.',
        button: 'Show the least confident',
        act: () => showItems({ kind: 'unlabelled' }, undefined, 'least-confident'),
        skip: 'Skip',
      },
  ];
}

/** Objects of one kind need no model to be counted. */
function countOneKind({ project: { classes, counts }, noun, labelTheRest }: Situation): Suggestion {
  if (counts.unlabelled === 0)
    return {
      move: 'counts',
      title: 'Read the counts',
      detail: `Counts gives the number of ${noun.many} in all, or in each image.`,
      button: 'Show the counts',
      act: () => showScreen('counts'),
      opens: 'counts',
      skip: 'Done',
    };
  return {
    move: 'one-kind',
    title: classes.length > 0 ? `Are they all “${classes[0].name}”?` : 'Are they all of one kind?',
    detail: 'If so, they can be counted at once. Otherwise Skewmix sorts them first.',
    button: 'Yes, count them',
    act: labelTheRest,
    skip: 'No, sort them',
  };
}

export function suggestions(situation: Situation): (Suggestion | false)[] {
  const { project, noun, run } = situation;
  if (run?.task === 'classify') return afterRun(situation, run);
  const mayBeOneKind =
    noun.one === 'object' && !run && project.classes.length < 2 && project.counts.truth === 0;
  if (!mayBeOneKind) return beforeFirstRun(situation);
  return [countOneKind(situation), ...(project.counts.unlabelled > 0 ? beforeFirstRun(situation) : [])];
}
