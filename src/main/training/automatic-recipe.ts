import type { AutoFit, AutoPlan } from '../../model/classify/automatic';
import type { Assessment } from '../../model/classify/scoring';
import type { StartPlan } from '../../model/mixture/attempts';
import { type Candidate, chooseCandidate, criteria, planSearch } from '../../model/mixture/selection';
import { bestBy, groupBy } from '../../model/numeric/arrays';
import type { Descriptors } from '../features/built-in';
import type { ModelFile } from '../store/model-file';
import { pack } from '../store/packing';
import { parallelMap } from '../workers/fit-pool';
import type { JobContext } from '../workers/job';
import { bestOfEachFamily, FitProgress, groupCounts, type SearchOptions, type SearchResult } from './search';
import type { Fold } from './training-set';

const MOST_GROUPS_BY_DEFAULT = 12;

interface Task {
  plan: StartPlan;
  fold?: Fold;
}

type AutoCandidate = Candidate & AutoFit & { plan: StartPlan };

export async function searchDescriptors(
  job: JobContext,
  { dataset, packedEncoder }: Descriptors,
  options: SearchOptions,
): Promise<SearchResult> {
  const { settings, trainingSet, folds } = options;
  const { descriptor, dimensions, perClass, maxIterations } = settings;
  const classes = trainingSet.classes.length;
  const groups = groupCounts(options, Math.min(MOST_GROUPS_BY_DEFAULT, Math.ceil(trainingSet.ids.length / 10)));
  const plans = planSearch({ ...settings, groups, starts: settings.starts ?? 1, maxIterations: 1 }, trainingSet.labels, classes);
  const shared = {
    descriptor,
    dimensions,
    perClass,
    maxIterations,
    supervision: classes > 0 ? settings.supervision : undefined,
    mostGroups: Math.max(...plans.map((plan) => plan.groups)),
  };
  const progress = new FitProgress(job);
  const heldOut = new Map<StartPlan, Assessment[]>(plans.map((plan) => [plan, []]));
  const fits = new Map<StartPlan, AutoFit>();

  async function runTasks(stage: string, tasks: Task[]): Promise<void> {
    if (tasks.length > 0) progress.begin(stage, tasks.length);
    await parallelMap(job, dataset, tasks, async (fitter, { plan, fold }) => {
      // Each fold makes the recipe's choices afresh, so the score is not flattered by them.
      const full: AutoPlan = { ...plan, ...shared, labels: fold?.labels ?? trainingSet.labels };
      const model = await progress.follow(fold ? null : plan, (onTrace) => fitter.call('fitAuto', full, onTrace));
      if (fold)
        (heldOut.get(plan) as Assessment[])[folds.indexOf(fold)] = await fitter.call('assessAuto', { model, items: fold.items });
      else fits.set(plan, model);
    });
  }
  const foldsOf = (plan: StartPlan): Task[] => folds.map((fold) => ({ plan, fold }));

  // With nothing to choose between, the folds need not wait for the fit.
  const single = plans.length === 1;
  await runTasks('Fitting', [...plans.map((plan) => ({ plan })).reverse(), ...(single ? foldsOf(plans[0]) : [])]);
  const candidates = [...groupBy(plans, (plan) => `${plan.family} ${plan.groups}`).values()].map((starts): AutoCandidate => {
    const plan = bestBy(starts, (start) => fits.get(start)?.trace.at(-1) ?? -Infinity);
    const fit = fits.get(plan) as AutoFit;
    const notes = fit.converged
      ? []
      : [
          `Stopped after ${fit.trace.length} iterations without converging. The automatic recipe stops early on purpose, which keeps components near their start.`,
        ];
    return { ...fit, ...criteria(fit, fit.count), plan, sound: true, notes };
  });
  const chosen = chooseCandidate(candidates, settings.criterion);
  const best = bestOfEachFamily(candidates, settings);
  // The blend with the labels is part of each family's predictions, so each needs its folds.
  if (!single)
    await runTasks(
      'Cross-validating',
      best.flatMap(({ plan }) => foldsOf(plan)),
    );

  const assessments = await parallelMap(job, dataset, best, (fitter, model) => fitter.call('assessAuto', { model }));
  return {
    candidates,
    chosen,
    finalists: best.map((candidate, f) => ({
      candidate,
      assessment: assessments[f],
      heldOut: heldOut.get(candidate.plan) ?? [],
    })),
    parts: {
      recipe: { name: 'auto', descriptor: chosen.descriptor },
      encoder: packedEncoder() as ModelFile['encoder'],
      discriminant: pack(chosen.discriminant) as ModelFile['discriminant'],
    },
  };
}
