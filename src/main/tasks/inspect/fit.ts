// A run that learns from good parts alone, and calls whatever is unlike them unusual.

import type { Run } from '../../../api/runs';
import type { AskedSettings } from '../../../api/tasks';
import {
  type AlarmSettings,
  goodClassAmong,
  type Inspection,
  type InspectionPart,
  isInspection,
  UNUSUAL,
} from '../../../api/tasks/inspect/inspection';
import { number } from '../../../api/wording';
import { alarmRule, inspectionPredictions } from '../../../model/inspection/threshold';
import { concatenated, groupBy, placesWhere, sum } from '../../../model/numeric/arrays';
import { UserError } from '../../../model/user-error';
import { chooseRecipe } from '../../features/matrices';
import { namesOwnNetwork } from '../../features/network/project-network';
import { MODEL_FORMAT, type ModelFile } from '../../formats/model-file/model-file';
import { type ClassRow, findClass, listClasses } from '../../store/answers/classes';
import { answersByClass } from '../../store/items/items';
import type { Project } from '../../store/project/project';
import { type RunArrays, unscoredArrays } from '../../store/runs/run-arrays';
import { inputsOf, readModel, readRun, readSampling, readUncorrected, saveRun } from '../../store/runs/runs';
import type { FitContext, FittedRun } from '../../training/fit';
import { knownGroups } from '../../training/grouping';
import { chooseWithheld } from '../../training/supervision';
import type { Snapshot } from '../../training/training-set';
import { scoreAnomalies } from './anomalies';

export interface InspectionArrays extends RunArrays {
  /** Each item's number among the good parts, or −1. A saved model's run has none. */
  owner?: Int32Array;
}

export function readInspection(project: Project, run: number): Run & InspectionPart {
  const stored = readRun(project, run);
  if (isInspection(stored)) return stored;
  throw new UserError(`Run ${run} did not learn from good parts, so it has no threshold.`);
}

export const suitsInspection = (
  { cluster, groups, pretrained, recipe }: AskedSettings,
  { shapes }: Snapshot,
): boolean => !cluster && !groups && !namesOwnNetwork(pretrained) && chooseRecipe(shapes, recipe) === 'auto';

export function likeliestGoodClass(
  project: Project,
  chosen?: number,
): (ClassRow & { labelled: number }) | undefined {
  const answers = answersByClass(project);
  const classes = listClasses(project).map((each) => ({
    ...each,
    labelled: answers.get(each.id)?.labelled ?? 0,
  }));
  return goodClassAmong(classes, chosen);
}

function goodClassOf({ project, snapshot, settings }: FitContext): ClassRow {
  const { good, goodClass, task } = settings;
  const isClear = task !== undefined || good !== undefined || goodClass !== undefined;
  if (!isClear && !(snapshot.classes.length === 1 && suitsInspection(settings, snapshot)))
    throw new UserError(
      'False alarms and a threshold belong to a search for faults. Name the good class too.',
    );
  if (!suitsInspection(settings, snapshot))
    throw new UserError(
      'Finding faults needs images and the automatic recipe, and takes no clusters, groups or network of your own.',
    );
  const found = likeliestGoodClass(project, good === undefined ? goodClass : findClass(project, good));
  if (!found || (good !== undefined && findClass(project, good) === undefined))
    throw new UserError(`There is no class "${good ?? 'good'}". Label some good parts with it first.`);
  return found;
}

/** The anomaly of each good part. Of several shots of one part, the strangest stands for it. */
const goodScoresOf = (anomalies: Float32Array, owners: Int32Array): number[] =>
  [
    ...groupBy(
      placesWhere(owners.length, (at) => owners[at] >= 0),
      (at) => owners[at],
    ).values(),
  ].map((shots) => shots.reduce((most, at) => Math.max(most, anomalies[at]), Number.NEGATIVE_INFINITY));

/** Everything in a run that follows from its threshold. */
function withThreshold<Made extends FittedRun & { arrays: InspectionArrays }>(
  made: Made,
  inspection: Inspection,
  asked: AlarmSettings,
): Made {
  const { summary, model, arrays } = made;
  const rule = alarmRule(inspection.goodScores, asked);
  const predictions = inspectionPredictions(arrays.distance, rule);
  const { predicted, confidence, probabilities } = predictions;
  const sizes = [predicted.length - sum(predicted), sum(predicted)];
  // Each good part was scored without itself, so its own prediction is its fold's.
  const isGood = (at: number): boolean => arrays.trainingLabels[at] >= 0;
  const good = placesWhere(predicted.length, isGood);
  return {
    ...made,
    summary: {
      ...summary,
      settings: { ...summary.settings, falseAlarms: asked.falseAlarms, threshold: asked.threshold },
      inspection: { ...inspection, ...rule },
      predicts: summary.predicts.map((each, group) => ({ ...each, size: sizes[group] })),
      items: predicted.length,
    },
    model: { ...model, inspection: rule },
    arrays: {
      ...arrays,
      ...predictions,
      heldOutPredicted: predicted.map((group, at) => (isGood(at) ? group : -1)),
      heldOutConfidence: Float32Array.from(confidence, (each, at) => (isGood(at) ? each : 0)),
    },
    folds: {
      ids: Int32Array.from(good, (at) => arrays.ids[at]),
      probabilities: concatenated(
        Float32Array,
        good.map((at) => probabilities.subarray(2 * at, 2 * at + 2)),
      ),
      // The shots of one part were left out together.
      numbers: Int32Array.from(good, (at) => arrays.owner?.[at] ?? at),
    },
  };
}

/** Saves a run with the same scores. No image is looked at again. */
export function moveThreshold(project: Project, run: number, asked: AlarmSettings): number {
  const { run: _, name: __, createdAt: ___, seconds, ...summary } = readInspection(project, run);
  const stored = {
    summary,
    model: readModel(project, run),
    arrays: readUncorrected(project, run),
    inputs: inputsOf(project, run),
    seconds,
    sampling: readSampling(project, run) ?? undefined,
  };
  return saveRun(project, withThreshold(stored, summary.inspection, asked));
}

function requireGoodParts(good: ClassRow, shots: number, parts: number): void {
  if (good.name === UNUSUAL)
    throw new UserError(
      `The good class cannot be called "${UNUSUAL}", which is the name of the rest. Rename it.`,
    );
  if (parts >= 2) return;
  throw new UserError(
    `Label at least two different parts as "${good.name}", because each is compared with the others.${shots > 1 ? ` Its ${number(shots)} images are copies, or shots of one part.` : ''} Twenty are a good start.`,
  );
}

export async function fitInspection(context: FitContext): Promise<FittedRun> {
  const { project, job, settings: asked } = context;
  const { answers, rules, inputs } = context.snapshot;
  const good = goodClassOf(context);
  const settings = { ...asked, good: good.name, recipe: 'auto' as const };
  const { ids, training, person } = answers;
  const groups = await knownGroups(project, job, answers);
  const withheld = asked.withhold > 0 ? chooseWithheld(answers, { groups }, asked.withhold, asked.seed) : [];
  const hidden = new Set(withheld.map((at) => groups[at]));
  const learned = placesWhere(ids.length, (at) => training[at] === good.id && !hidden.has(groups[at]));
  const numbers = new Map(
    [...new Set(learned.map((at) => groups[at]))].map((group, owner) => [group, owner]),
  );
  requireGoodParts(good, learned.length, numbers.size);
  const allOwners = ids.map(() => -1);
  for (const at of learned) allOwners[at] = numbers.get(groups[at]) as number;

  const found = await scoreAnomalies(project, job, ids, allOwners, settings);
  const places = Int32Array.from(placesWhere(ids.length, (at) => !Number.isNaN(found.anomalies[at])));
  const distance = Float32Array.from(places, (at) => found.anomalies[at]);
  const owner = places.map((at) => allOwners[at]);
  const rule = alarmRule(goodScoresOf(distance, owner), asked);

  const isWithheld = new Set(withheld);
  const arrays: InspectionArrays = {
    ...unscoredArrays(
      places.map((at) => ids[at]),
      inspectionPredictions(distance, rule),
    ),
    owner,
    trainingLabels: owner.map((number) => (number < 0 ? -1 : 0)),
    withheld: Uint8Array.from(places, (at) => Number(isWithheld.has(at))),
    labelled: Uint8Array.from(places, (at) => Number(person[at] >= 0)),
    weight: new Float32Array(places.length).fill(1),
  };
  const summary: FittedRun['summary'] = {
    ...found.summary,
    items: places.length,
    settings,
    labelled: owner.filter((number) => number >= 0).length,
    predicts: [
      { name: good.name, classId: good.id, size: 0 },
      { name: UNUSUAL, classId: null, size: 0, isRest: true },
    ],
    calibrated: false,
  };
  const model: ModelFile = {
    format: MODEL_FORMAT,
    levels: rules,
    classes: [good.name, UNUSUAL],
    ...found.model,
  };
  const sampling = { labelsAlike: false, truthAlike: false, unfamiliarTogether: 0 };
  return withThreshold({ summary, model, arrays, inputs, sampling }, { ...found.method, ...rule }, asked);
}
