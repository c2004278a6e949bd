import { areTelling } from '../../../api/class-names';
import type { ThresholdChoice } from '../../../api/judging';
import { TEXT_NETWORK } from '../../../api/pretrained';
import type { FitChoices, FitPlan } from '../../../api/run-requests';
import type { Run } from '../../../api/runs';
import type { AskedSettings } from '../../../api/tasks';
import type { ThresholdPart } from '../../../api/tasks/classify/kept-threshold';
import { counted } from '../../../api/wording';
import { estimateRun } from '../../estimates/run-estimate';
import { isInstalled } from '../../features/network/weights';
import { listClasses, textOf } from '../../store/answers/classes';
import { trainedClassIds } from '../../store/answers/labels';
import { questionOf } from '../../store/answers/questions';
import { countItems, hasImages } from '../../store/items/items';
import type { Project } from '../../store/project/project';
import { isUpToDate } from '../../store/runs/runs';
import { fitMixture } from '../../training/fit';
import { mixtureMethods } from '../../training/methods';
import { supervise } from '../../training/supervision';
import type { Task, TaskSession } from '../task';
import { openMixtureModel } from '../task';
import { advise, whyNoEstimate } from './advice';
import { wantsFirstAnswer } from './first-answer';
import { keepThreshold, thresholdWarnings, withKeptThreshold } from './kept-threshold';
import { planFeatures } from './plan-features';

function namesUse(
  project: Project,
  { groups, pretrained, recipe = 'auto', names }: AskedSettings,
): FitPlan['names'] {
  const areAllowed = names !== 'none' && !groups && pretrained === 'auto' && recipe === 'auto';
  if (!areAllowed || !hasImages(project) || questionOf(project).isTag) return 'unused';
  return isInstalled(TEXT_NETWORK) ? 'read' : 'unread';
}

function plan(project: Project, { settings, refits }: FitChoices, latest: Run | null): FitPlan {
  const names = namesUse(project, settings);
  const classes = listClasses(project);
  const trained = trainedClassIds(project);
  const hasLabels = classes.map(({ id }) => trained.includes(id));
  const telling = names === 'read' ? areTelling(classes.map(textOf)) : [];
  const usableClasses = classes.filter((_, c) => hasLabels[c] || telling[c]).length;
  const canRefit = refits && usableClasses > 1 && hasLabels.includes(true);
  return { names, usableClasses, isDue: canRefit && (latest === null || !isUpToDate(project, latest.run)) };
}

export const classify = {
  isMeant: () => true,
  fit(context) {
    const { project, job } = context;
    return fitMixture(context, {
      planFeatures: (settings) => planFeatures(project, job, context.snapshot, settings),
      supervise: (snapshot, settings, pointsOf, { unlabelled }) =>
        supervise(project, job, snapshot, settings, pointsOf, unlabelled),
    });
  },
  planFeatures: ({ project, job, snapshot, settings }) => planFeatures(project, job, snapshot, settings),
  plan,
  firstAnswer(project, settings, latest) {
    const recipe = settings.recipe ?? (hasImages(project) ? 'auto' : 'plain');
    const isWanted = wantsFirstAnswer(countItems(project), latest, { ...settings, recipe });
    return isWanted ? { ...settings, folds: 0, bootstrap: undefined } : null;
  },
  openModel: (model) => withKeptThreshold(model, openMixtureModel(model)),
  estimate(project, { run, keptThreshold }) {
    const found = estimateRun(project, run, {
      whyNone: whyNoEstimate,
      advise: (evidence, estimate) => advise(project, evidence, estimate),
    });
    return keptThreshold
      ? { ...found, warnings: [...found.warnings, ...thresholdWarnings(project, run)] }
      : found;
  },
  methods: (run, model) => mixtureMethods(run, model, `classified from ${counted(run.labelled, 'label')}`),
  handlers: {
    'threshold.keep'(session: TaskSession, choice: ThresholdChoice) {
      const run = keepThreshold(session.project, choice);
      session.changed();
      return { run };
    },
  },
} satisfies Task<ThresholdPart>;
