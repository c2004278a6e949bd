// A run never changes, so a threshold is kept in a new run, and in that run's model.

import { z } from 'zod';
import type { ThresholdChoice } from '../../../api/judging';
import { promiseSentence, rangeText, thresholdText } from '../../../api/judging-wording';
import {
  type KeptThreshold,
  keptThresholdSchema,
  type ThresholdPart,
} from '../../../api/tasks/classify/kept-threshold';
import type { Warning } from '../../../api/warnings';
import { number, percent } from '../../../api/wording';
import { decide, withThreshold } from '../../../model/classify/threshold';
import { wilsonInterval } from '../../../model/evaluation/metrics';
import { UserError } from '../../../model/user-error';
import { atLeast, type LoadedModel, loadPart } from '../../formats/model-file/model-file';
import { scoredItems } from '../../scores/class-scores';
import { ENOUGH_ANSWERS } from '../../scores/fair-test';
import { judgedItems } from '../../scores/judged-items';
import { versusRest } from '../../scores/versus-rest';
import { nounIn, unitOf } from '../../store/items/unit';
import type { Project } from '../../store/project/project';
import { readErrors } from '../../store/runs/parameter-errors';
import { type Folds, positionOf, type RunArrays } from '../../store/runs/run-arrays';
import {
  hasModel,
  inputsOf,
  readFolds,
  readModel,
  readRivals,
  readRun,
  readSampling,
  renameRun,
  saveRun,
} from '../../store/runs/runs';
import type { TaskModel } from '../task';

/** `choseThreshold` is 1 for each tested item that was in view when the threshold was chosen. */
type ThresholdArrays = RunArrays & { choseThreshold: Int32Array };

function heldOutWithThreshold(
  arrays: RunArrays,
  folds: Folds | null,
  rule: KeptThreshold,
): Pick<RunArrays, 'heldOutPredicted' | 'heldOutConfidence'> {
  const heldOutPredicted = arrays.heldOutPredicted.slice();
  const heldOutConfidence = arrays.heldOutConfidence.slice();
  if (!folds && heldOutPredicted.some((group) => group >= 0))
    throw new UserError(
      'An earlier release made this run, and kept too little to score a threshold. Classify again first.',
    );
  const width = arrays.probabilities.length / arrays.ids.length;
  folds?.ids.forEach((id, place) => {
    const at = positionOf(arrays.ids, id);
    if (at < 0 || heldOutPredicted[at] < 0) return;
    const row = folds.probabilities.subarray(place * width, (place + 1) * width);
    heldOutPredicted[at] = decide(row, rule, heldOutPredicted[at]);
    heldOutConfidence[at] = row[heldOutPredicted[at]];
  });
  return { heldOutPredicted, heldOutConfidence };
}

/** It replaces any threshold that the run had, since a second one would break the promise of the first. */
export function keepThreshold(project: Project, choice: ThresholdChoice): number {
  const { run, name: _, createdAt: __, seconds, ...summary } = readRun(project, choice.run);
  if (summary.task !== 'classify')
    throw new UserError('Only a run that classifies can keep a threshold for a class.');
  const figures = versusRest(project, choice);
  if (figures.threshold === null)
    throw new UserError(`Nothing was kept. ${promiseSentence(figures, unitOf(project))}`);
  const { test, items, own } = scoredItems(project, run, choice.group, choice.orWorse);
  if (own.length === summary.predicts.length)
    throw new UserError(
      `Run ${run} predicts no other class than “${figures.class}”, so a threshold would decide nothing.`,
    );
  const keptThreshold = {
    groups: own,
    threshold: figures.threshold,
    aim: choice.aim,
    orWorse: choice.orWorse,
  };
  const folds = readFolds(project, run);
  const arrays: ThresholdArrays = {
    ...withThreshold(test.arrays, keptThreshold),
    ...heldOutWithThreshold(test.arrays, folds, keptThreshold),
    choseThreshold: new Int32Array(test.arrays.ids.length),
  };
  for (const { at } of items) arrays.choseThreshold[at] = 1;
  const predicts = summary.predicts.map((group) => ({ ...group, size: 0 }));
  for (const group of arrays.predicted) predicts[group].size++;
  // The score of the fit was that of other predictions.
  const search = summary.search && {
    ...summary.search,
    chosen: { ...summary.search.chosen, evaluation: null },
  };
  const model = hasModel(project, run) ? readModel(project, run) : undefined;
  const part: ThresholdPart = { keptThreshold };
  return project.write(() => {
    const saved = saveRun(project, {
      summary: { ...summary, ...part, predicts, search, items: arrays.ids.length },
      // An earlier release would pass over the threshold in silence, and must refuse the file.
      model: model && { ...model, ...part, version: atLeast(model, 4) },
      sampling: readSampling(project, run) ?? undefined,
      rivals: readRivals(project, run),
      errors: readErrors(project, run),
      arrays,
      folds: folds ?? undefined,
      inputs: inputsOf(project, run),
      seconds,
    });
    renameRun(project, saved, `${figures.class} from ${thresholdText(keptThreshold.threshold)}`);
    return saved;
  });
}

const partSchema = z.object({ keptThreshold: keptThresholdSchema.optional() });

/** The opened model, deciding by its threshold if it has one. */
export function withKeptThreshold(model: LoadedModel, opened: TaskModel): TaskModel {
  const count = model.classes.length;
  const { keptThreshold } = loadPart(model, partSchema, (part) => {
    const groups = part.keptThreshold?.groups;
    return (
      !groups ||
      (groups.length < count && groups.every((group, i) => group < count && groups.indexOf(group) === i))
    );
  });
  if (!keptThreshold) return opened;
  return {
    ...opened,
    own: { keptThreshold },
    portable: { ...opened.portable, keptThreshold },
    async predictor(job) {
      const predictor = await opened.predictor(job);
      return {
        ...predictor,
        score: async (...given) => withThreshold(await predictor.score(...given), keptThreshold),
      };
    },
  };
}

/** The answers that chose a threshold stay in the test, but they flatter it. Later ones do not. */
export function thresholdWarnings(project: Project, run: number): Warning[] {
  const { test, items, isRight } = judgedItems(project, run);
  const { choseThreshold } = test.arrays as Partial<ThresholdArrays>;
  const later = items.filter(({ at }) => choseThreshold?.[at] !== 1);
  if (later.length === items.length) return [];
  const accuracy = later.filter(isRight).length / later.length;
  const since =
    later.length < ENOUGH_ANSWERS
      ? 'New spot checks will test it afresh.'
      : `Of the ${number(later.length)} answered since, ${percent(accuracy)} are right, so probably ${rangeText(wilsonInterval(accuracy, later.length))}.`;
  const message = `The threshold was chosen on ${nounIn(project).count(items.length - later.length, 'tested')}, so the score on them may be a little high. ${since}`;
  return [{ code: 'threshold-from-test', message }];
}
