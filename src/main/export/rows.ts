// What an export says about each item.

import type { AnswerSource, LabelSource, TruthSource } from '../../api/labels';
import { type Question, UNNAMED_QUESTION } from '../../api/questions';
import { hasProbabilities, type Run } from '../../api/runs';
import { taskOf } from '../../api/tasks';
import type { Predictions } from '../../model/classify/predictions';
import { classSuccessors } from '../store/answers/classes';
import { finalAnswer } from '../store/answers/labels';
import { listQuestions } from '../store/answers/questions';
import { fieldValues } from '../store/items/fields';
import { itemChunks, itemCount } from '../store/items/items';
import type { Project } from '../store/project/project';
import { finalAnswers } from '../store/runs/final-answers';
import { positionOf } from '../store/runs/run-arrays';
import { readArrays } from '../store/runs/runs';
import type { JobContext } from '../workers/job';

interface PredictionCells {
  predicted: string | null;
  confidence: number | null;
  /** One for each of the run's groups. */
  probabilities: Float32Array | null;
  unfamiliar: boolean;
  /** Its distance, under the heading that its task gives that. */
  measure?: Record<string, number>;
}

export interface Row extends PredictionCells {
  path: string;
  label: string | null;
  labelSource: LabelSource | null;
  truth: string | null;
  truthSource: TruthSource | null;
  /** The run learned from its label. */
  inSample?: boolean;
  /** The final answer. */
  class: string | null;
  classSource: AnswerSource | null;
  excluded: boolean;
  /** The final answer to each question that was asked for, and where each came from. */
  answers: (string | null)[];
  answerSources: (AnswerSource | null)[];
  /** One for each field that was asked for. */
  fields: (string | null)[];
}

const NO_PREDICTION: PredictionCells = {
  predicted: null,
  confidence: null,
  probabilities: null,
  unfamiliar: false,
};

const predictionAt = (
  predictions: Predictions,
  at: number,
  groups: string[],
  measure: string | undefined,
): PredictionCells => ({
  measure: measure ? { [measure]: predictions.distance[at] } : undefined,
  predicted: groups[predictions.predicted[at]],
  confidence: predictions.confidence[at],
  probabilities: predictions.probabilities.subarray(at * groups.length, (at + 1) * groups.length),
  unfamiliar: predictions.unfamiliar[at] === 1,
});

/** For images outside any project, whose only answer is the model's. */
export const predictionRows = (
  paths: string[],
  predictions: Predictions,
  groups: string[],
  measure: string | undefined,
): Row[] =>
  paths.map((path, at) => ({
    path,
    label: null,
    labelSource: null,
    truth: null,
    truthSource: null,
    class: groups[predictions.predicted[at]],
    classSource: 'predicted',
    excluded: false,
    answers: [],
    answerSources: [],
    fields: [],
    ...predictionAt(predictions, at, groups, measure),
  }));

/** A project with one question has no column for it but `class`. */
export function exportedQuestions(project: Project): Question[] {
  const questions = listQuestions(project);
  return questions.length > 1 || questions[0].isTag
    ? questions.filter(({ id, name }) => name !== UNNAMED_QUESTION || id !== project.question)
    : [];
}

/** A chunk at a time, in id order, which every export shares. */
export function* projectRows(
  project: Project,
  run: Run | null,
  fields: string[],
  report?: JobContext['report'],
  questions: Question[] = [],
): Generator<(Row & { id: number })[]> {
  const arrays = run && readArrays(project, run.run);
  const groups = run?.predicts ?? [];
  const groupNames = groups.map(({ name }) => name);
  const hasOnlyClasses = run !== null && !hasProbabilities(run);
  const measure = run ? taskOf(run).measure : undefined;
  const progress = { stage: 'Exporting', done: 0, total: itemCount(project) };
  for (const items of itemChunks(project)) {
    // Asked for each chunk, because labelling goes on while an export is written.
    const classNow = classSuccessors(project);
    const nameOf = (classId: number | null): string | null => classNow(classId)?.name ?? null;
    // A cluster has no class, and answers with its own name.
    const groupAnswers = groups.map(({ name, classId }) => (classId === null ? name : nameOf(classId)));
    const ids = items.map(({ id }) => id);
    const values = fields.map((field) => fieldValues(project, field, ids));
    const answers = questions.map(({ id }) =>
      id === project.question ? null : finalAnswers(project.asking(id), ids),
    );
    report?.(progress);
    progress.done += items.length;
    yield items.map((item, i) => {
      const at = arrays ? positionOf(arrays.ids, item.id) : -1;
      const given = finalAnswer(item, null);
      const predictedAnswer = arrays && at >= 0 ? groupAnswers[arrays.predicted[at]] : null;
      const final = given ? nameOf(given.classId) : predictedAnswer;
      const source = given?.source ?? (predictedAnswer === null ? null : 'predicted');
      const prediction = arrays && at >= 0 ? predictionAt(arrays, at, groupNames, measure) : NO_PREDICTION;
      // A spread here would take a third of an export's time.
      return {
        id: item.id,
        path: item.path,
        label: nameOf(item.label),
        labelSource: item.labelSource,
        truth: nameOf(item.truth),
        measure: prediction.measure,
        predicted: prediction.predicted,
        confidence: hasOnlyClasses ? null : prediction.confidence,
        probabilities: hasOnlyClasses ? null : prediction.probabilities,
        unfamiliar: prediction.unfamiliar,
        class: final,
        answers: answers.map((column) => (column ? (column[i]?.name ?? null) : final)),
        answerSources: answers.map((column) => (column ? (column[i]?.source ?? null) : source)),
        classSource: source,
        truthSource: item.truthSource,
        excluded: item.excluded === 1,
        fields: values.map((column) => column[i]),
        inSample: arrays !== null && arrays.trainingLabels[at] >= 0,
      };
    });
  }
}
