// The one thing that is most worth doing next, from the first label to the export.
import { areTelling } from '../../api/class-names';
import type { RunEstimate } from '../../api/estimates';
import type { ProjectSummary } from '../../api/projects';
import { counted } from '../../api/wording';

export type Move =
  | 'import'
  | 'name'
  | 'label'
  | 'reveal-truth'
  | 'resume'
  | 'wait'
  | 'classify'
  | 'inspect'
  | 'mark-good'
  | 'review-alarms'
  | 'cluster'
  | 'review-new'
  | 'name-clusters'
  | 'unfamiliar'
  | 'spot-check'
  | 'review-doubtful'
  | 'export';

export interface Step {
  move: Move;
  title: string;
  detail: string;
  button: string;
  progress?: { done: number; total: number };
  /** The words for passing this step over, where the analyst may. */
  skip?: string;
}

export interface Situation {
  project: Pick<ProjectSummary, 'counts' | 'classes'>;
  run?: {
    isClustering: boolean;
    isStale: boolean;
    unnamedClusters: number;
    awaitsNetwork?: boolean;
    inspects?: boolean;
  } & Pick<RunEstimate, 'estimate' | 'checks' | 'warnings'>;
  /** The accuracy at each number of labels so far, fewest first. */
  history: { labelled: number; accuracy: number }[];
  /** The batch on screen, while it is unfinished. */
  batch: { isSpotCheck: boolean; done: number; total: number } | null;
  /** How many images the latest import brought, if it came after the run. */
  newImages: number;
  /** Names are `unread` where they would be read if the network for them were installed. */
  names: 'read' | 'unread' | 'unused';
  /** The images are large enough to show something that has a name. */
  suitsNames: boolean;
  job: 'classify' | 'inspect' | 'cluster';
  /** How many images are labelled with the class that an inspection would take for good. */
  goodParts: number;
  isTagging?: boolean;
  refits: boolean;
  skipped: Move[];
}

/** One batch of "Label next". With many classes it takes a few labels of each. */
const FIRST_LABELS = 30;
const FIRST_LABELS_A_CLASS = 3;
/** One batch of the spot check, which about halves the width of a first range. */
const ENOUGH_CHECKS = 30;
/** Enough to find faults at all, and to promise that one good part in twenty raises an alarm. */
const FEWEST_GOOD_PARTS = 5;
const GOOD_PARTS = 20;
export const GOOD_ACCURACY = 0.9;
/** Labels have stopped helping when half as many again have gained less than this. */
const WORTHWHILE_GAIN = 0.02;
/** With fewer labels than this a class, scores are too rough to show that they have stopped rising. */
const SETTLED_LABELS_A_CLASS = { nearlyGood: 10, poor: 20 };
const NEARLY_GOOD_ACCURACY = 0.82;

export const labelledClasses = ({ classes }: Situation['project']): number =>
  classes.filter(({ labelled }) => labelled > 0).length;

/** Those with labels, or with a name that will be read. It takes two to classify. */
export function usableClasses({ project: { classes }, names }: Pick<Situation, 'project' | 'names'>): number {
  const telling =
    names === 'read' ? areTelling(classes.map(({ name, description }) => description ?? name)) : [];
  return classes.filter(({ labelled }, c) => labelled > 0 || telling[c]).length;
}

/** Withheld truth is never offered for labelling or checking. */
export const hasImagesToOffer = ({ counts }: Situation['project']): boolean =>
  counts.unlabelled > counts.truth;

/** Whether more labels have stopped raising the accuracy. */
export function hasLevelledOff({ history, project }: Pick<Situation, 'history' | 'project'>): boolean {
  const last = history.at(-1);
  const labelsAClass =
    SETTLED_LABELS_A_CLASS[(last?.accuracy ?? 0) >= NEARLY_GOOD_ACCURACY ? 'nearlyGood' : 'poor'];
  if (!last || last.labelled < labelsAClass * project.classes.length) return false;
  const earlier = history.filter(({ labelled }) => 1.5 * labelled <= last.labelled).at(-1);
  return earlier !== undefined && last.accuracy - earlier.accuracy < WORTHWHILE_GAIN;
}

function beforeFirstRun({ project, run, names, suitsNames, skipped }: Situation): Step {
  const { counts } = project;
  const used = labelledClasses(project);
  const total = Math.min(
    counts.labelled + Math.max(0, counts.unlabelled - counts.truth),
    Math.max(FIRST_LABELS, FIRST_LABELS_A_CLASS * used),
  );
  const label = {
    move: 'label',
    button: 'Show me which',
    progress: { done: Math.min(counts.labelled, total), total },
  } as const;
  if (run && run.unnamedClusters > 0)
    return {
      move: 'name-clusters',
      title: 'Name the clusters',
      detail: 'Give a name to each cluster that shows one kind of thing. It becomes a class.',
      button: 'Show the clusters',
    };
  if (counts.labelled === 0 && suitsNames && names !== 'unused' && !skipped.includes('name'))
    return {
      move: 'name',
      title: 'Name your classes',
      detail: 'Type what you are looking for, and Skewmix sorts the images by those names.',
      button: 'Type the names',
      skip: 'Label instead',
    };
  if (used < 2 && counts.truth > 0 && !hasImagesToOffer(project))
    return {
      move: 'reveal-truth',
      title: 'Give the model some labels',
      detail:
        'Every answer is withheld from it. Select a few images of each class, and press T to make them labels.',
      button: 'Show the withheld truth',
    };
  if (counts.labelled === 0)
    return {
      ...label,
      title: 'Label your first images',
      detail: 'Skewmix picks a varied batch for you. It takes a few minutes.',
    };
  if (
    used < 2 &&
    suitsNames &&
    names !== 'unused' &&
    counts.labelled >= FEWEST_GOOD_PARTS &&
    !skipped.includes('inspect')
  )
    return {
      move: 'inspect',
      title: 'Are you looking for faults?',
      detail:
        'All your labels are of one class. Skewmix can take those images for good, and find the ones that are unlike them.',
      button: 'Find faults',
      skip: 'Label a second class',
    };
  if (used < 2)
    return {
      ...label,
      title: 'Label a second class',
      detail: 'The model needs examples of at least two classes to tell apart.',
    };
  if (counts.labelled < total)
    return {
      ...label,
      title: 'Keep labelling',
      detail: `About ${counted(total, 'label')} are enough for a first result.`,
    };
  return {
    move: 'classify',
    title: 'Ready to classify',
    detail: `The model will learn from your ${counted(counts.labelled, 'label')}, and predict the rest.`,
    button: 'Classify now',
  };
}

function spotCheck(checks: number, detail: string): Step {
  const button = checks > 0 ? 'Go on checking' : 'Start a spot check';
  return {
    move: 'spot-check',
    title: 'Check some random images',
    detail,
    button,
    progress: { done: checks, total: ENOUGH_CHECKS },
    skip: 'Skip',
  };
}

function keysFor(isSpotCheck: boolean, { isTagging, project }: Situation): string {
  if (isTagging && isSpotCheck)
    return 'Press 1 if an image has the tag that is marked on the left, and 2 if it does not.';
  if (isTagging)
    return 'Press the number of each tag that an image has. Then press O to say that it has no others, and move on.';
  if (project.classes.length > 1)
    return 'Press a class’s number to answer and move on, or L to name a new class.';
  return 'Press L to name a class. After that, its number gives the answer and moves on.';
}

function finishBatch(
  { isSpotCheck, done, total }: NonNullable<Situation['batch']>,
  situation: Situation,
): Step {
  return {
    move: 'resume',
    title: isSpotCheck ? 'Check these images' : 'Label this batch',
    detail: keysFor(isSpotCheck, situation),
    button: done > 0 ? 'Go on' : 'Start',
    progress: { done, total },
  };
}

/** In order. The first that applies, and has not been skipped, is the next step. */
function afterRun(situation: Situation, run: NonNullable<Situation['run']>): (Step | false)[] {
  const { project, newImages, refits } = situation;
  const { estimate, checks, warnings } = run;
  const isOpen = project.counts.unlabelled > 0;
  const needsChecks = hasImagesToOffer(project) && checks < ENOUGH_CHECKS;
  const isWarned = (code: string): boolean => warnings.some((warning) => warning.code === code);
  const isGood = estimate !== null && estimate.accuracy >= GOOD_ACCURACY;
  const labelsHelp = hasImagesToOffer(project) && !hasLevelledOff(situation);
  // The labels are the hard images, so they understate it. After a second batch, checks can tell whether to go on.
  const mayBeGood =
    estimate !== null &&
    estimate.accuracy >= NEARLY_GOOD_ACCURACY &&
    estimate.interval[1] >= GOOD_ACCURACY &&
    project.counts.labelled >= 2 * FIRST_LABELS;
  return [
    isOpen &&
      newImages > 0 && {
        move: 'review-new',
        title: `Look at the ${counted(newImages, 'new image')}`,
        detail: 'This run predicts new images as they come in. The least confident are shown first.',
        button: 'Show them',
        skip: 'Skip',
      },
    run.awaitsNetwork === true &&
      hasImagesToOffer(project) && {
        move: 'wait',
        title: 'Wait for the network',
        detail:
          'This result is an early one. A better one will follow by itself, and will use any labels that you add meanwhile.',
        button: 'Label meanwhile',
        skip: 'Use this result',
      },
    isOpen &&
      run.isStale &&
      usableClasses(situation) > 1 &&
      !(refits && project.counts.labelled > 0) && {
        move: 'classify',
        title: 'Classify again',
        detail: 'Your labels, classes or images have changed since this run.',
        button: 'Classify again',
        skip: 'Skip',
      },
    isOpen &&
      isWarned('unfamiliar') && {
        move: 'unfamiliar',
        title: 'A class may be missing',
        detail: 'Many images look alike, and unlike any that you labelled. Label a few of them.',
        button: 'Show them',
        skip: 'Skip',
      },
    needsChecks &&
      (!estimate || isWarned('unrepresentative')) &&
      spotCheck(
        checks,
        `${project.counts.labelled > 0 ? 'Your labels' : 'Names'} alone cannot tell how accurate the predictions are.`,
      ),
    needsChecks &&
      !isGood &&
      labelsHelp &&
      mayBeGood &&
      spotCheck(
        checks,
        'It may be good enough already. Your answers will show whether more labels are needed.',
      ),
    isOpen &&
      !isGood &&
      labelsHelp && {
        move: 'label',
        title: project.counts.labelled > 0 ? 'Label another batch' : 'Label a first batch',
        detail: 'More labels should raise the accuracy. Skewmix picks the images that will help most.',
        button: 'Show me which',
        skip: 'It’s good enough',
      },
    needsChecks &&
      spotCheck(
        checks,
        `${labelsHelp ? '' : 'More labels will add little. '}Your answers measure the accuracy fairly, and narrow its range.`,
      ),
    isOpen &&
      !isGood &&
      !labelsHelp && {
        move: 'review-doubtful',
        title: 'Correct the doubtful ones',
        detail: 'Most mistakes are among the least confident predictions, so those are the ones to look at.',
        button: 'Show the least confident',
        skip: 'It’s good enough',
      },
  ];
}

function beforeInspection({ goodParts }: Situation): Step {
  const progress = { done: Math.min(goodParts, GOOD_PARTS), total: GOOD_PARTS };
  if (goodParts < FEWEST_GOOD_PARTS)
    return {
      move: 'mark-good',
      title: 'Show it some good parts',
      detail: 'Select images of parts that have no fault, and press G.',
      button: 'Show the images',
      progress,
    };
  return {
    move: 'inspect',
    title: 'Ready to find faults',
    detail: `Skewmix will learn from your ${counted(goodParts, 'good part')}.${goodParts < GOOD_PARTS ? ` With ${GOOD_PARTS}, it can promise few false alarms.` : ''}`,
    button: 'Find faults now',
    progress: goodParts < GOOD_PARTS ? progress : undefined,
  };
}

function afterInspection(
  { project }: Situation,
  { checks }: NonNullable<Situation['run']>,
): (Step | false)[] {
  return [
    project.counts.unlabelled > 0 && {
      move: 'review-alarms',
      title: 'Look at the alarms',
      detail:
        'Press Space to see where an image is strange. Press G if it is fine, and Skewmix learns it, or L to name its fault.',
      button: 'Show the strangest',
      skip: 'Done',
    },
    hasImagesToOffer(project) &&
      checks < ENOUGH_CHECKS &&
      spotCheck(checks, 'Good parts alone cannot tell how many faults are missed.'),
  ];
}

export function nextStep(situation: Situation): Step {
  const { project, run, skipped } = situation;
  if (project.counts.items === 0)
    return {
      move: 'import',
      title: 'Add some images',
      detail: 'Drop a folder anywhere in this window.',
      button: 'Import a folder',
    };
  if (situation.batch) return finishBatch(situation.batch, situation);
  if (situation.job === 'cluster' && !run?.isClustering)
    return {
      move: 'cluster',
      title: 'Find clusters',
      detail: 'Skewmix sorts the images into groups that look alike, without using any labels.',
      button: 'Cluster now',
    };
  if (situation.job === 'inspect' && !run?.inspects) return beforeInspection(situation);
  if (!run || run.isClustering || (run.inspects && situation.job !== 'inspect'))
    return beforeFirstRun(situation);
  const step = (run.inspects ? afterInspection : afterRun)(situation, run).find(
    (each) => each && !skipped.includes(each.move),
  );
  if (step) return step;
  const isOpen = project.counts.unlabelled > 0;
  const isGood = (run.estimate?.accuracy ?? 0) >= GOOD_ACCURACY;
  return {
    move: 'export',
    title: !isOpen ? 'All done: export' : isGood ? 'Good enough: export' : 'Ready to export',
    detail: isOpen
      ? 'Every image gets a class: yours where you gave one, and otherwise the prediction.'
      : 'Every image has a class.',
    button: 'Export the results',
  };
}
