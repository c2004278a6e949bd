// A run that learns from good parts alone, and calls whatever is unlike them unusual.

import { findNamed } from '../../api/class-names';
import { type Inspection, UNUSUAL } from '../../api/inspection';
import type { RunSummary } from '../../api/runs';
import type { FitSettings } from '../../api/settings';
import { number } from '../../api/wording';
import { alarmRule, inspectionPredictions } from '../../model/inspection/threshold';
import { groupBy, placesWhere, sum } from '../../model/numeric/arrays';
import { UserError } from '../../model/user-error';
import { chooseRecipe } from '../features/matrices';
import { namesOwnNetwork } from '../features/network/project-network';
import { MODEL_FORMAT, NEWEST_VERSION } from '../formats/model-file/model-file';
import { type ClassRow, tidyClassName } from '../store/answers/classes';
import type { Project } from '../store/project/project';
import { type RunArrays, unscoredArrays } from '../store/runs/run-arrays';
import {
  type FinishedRun,
  inputsOf,
  readArrays,
  readModel,
  readRun,
  readSampling,
  saveRun,
} from '../store/runs/runs';
import type { JobContext } from '../workers/job';
import { scoreAnomalies } from './anomalies';
import { evaluationOf } from './evaluation';
import { knownGroups } from './grouping';
import { chooseWithheld } from './supervision';
import type { Snapshot } from './training-set';

type Asked = Pick<FitSettings, 'falseAlarms' | 'threshold'>;

/** The class that a fit with these settings takes for good, if it inspects at all. */
export function goodClassOf({ classes, shapes }: Snapshot, settings: FitSettings): ClassRow | undefined {
  const { good, cluster, groups, pretrained, falseAlarms, threshold } = settings;
  const suits =
    !cluster && !groups && !namesOwnNetwork(pretrained) && chooseRecipe(shapes, settings.recipe) === 'auto';
  if (good === undefined) {
    if (classes.length === 1 && suits) return classes[0];
    if ((falseAlarms ?? threshold) === undefined) return undefined;
    throw new UserError(
      'False alarms and a threshold belong to a search for faults. Name the good class too.',
    );
  }
  if (!suits)
    throw new UserError(
      'Finding faults needs images and the automatic recipe, and takes no clusters, groups or network of your own.',
    );
  const found = findNamed(classes, tidyClassName(good));
  if (!found) throw new UserError(`There is no class "${good}". Label some good parts with it first.`);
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
function withThreshold(
  { summary, model, arrays, ...rest }: FinishedRun,
  goodScores: number[],
  asked: Asked,
): FinishedRun {
  const rule = alarmRule(goodScores, asked);
  const predictions = inspectionPredictions(arrays.distance, rule);
  const { predicted, confidence } = predictions;
  const scored = {
    scoredActual: arrays.scoredActual,
    scoredPredicted: predicted.map((group, at) => (arrays.scoredActual[at] < 0 ? -1 : group)),
  };
  const names = summary.predicts.map(({ name }) => name);
  const on = scored.scoredActual.some((row, at) => row >= 0 && arrays.trainingLabels[at] >= 0)
    ? 'cross-validation'
    : 'truth';
  const sizes = [predicted.length - sum(predicted), sum(predicted)];
  return {
    ...rest,
    summary: {
      ...summary,
      settings: { ...summary.settings, falseAlarms: asked.falseAlarms, threshold: asked.threshold },
      inspection: { ...(summary.inspection as Inspection), ...rule },
      evaluation: evaluationOf(scored, { on, classes: names, predicted: names }, false),
      predicts: summary.predicts.map((each, group) => ({ ...each, size: sizes[group] })),
      items: predicted.length,
    },
    model: { ...model, inspection: rule },
    arrays: {
      ...arrays,
      ...predictions,
      ...scored,
      heldOutPredicted: predicted.map((group, at) => (arrays.trainingLabels[at] < 0 ? -1 : group)),
      heldOutConfidence: Float32Array.from(confidence, (each, at) =>
        arrays.trainingLabels[at] < 0 ? 0 : each,
      ),
    },
  };
}

/** Saves a run with the same scores. No image is looked at again. */
export function moveThreshold(project: Project, run: number, asked: Asked): number {
  const { run: _, name: __, createdAt: ___, seconds, ...summary } = readRun(project, run);
  if (!summary.inspection)
    throw new UserError(`Run ${run} did not learn from good parts, so it has no threshold.`);
  const model = readModel(project, run);
  const arrays = readArrays(project, run);
  const inputs = inputsOf(project, run);
  const stored = {
    summary,
    model,
    arrays,
    inputs,
    seconds,
    sampling: readSampling(project, run) ?? undefined,
  };
  return saveRun(project, withThreshold(stored, summary.inspection.goodScores, asked));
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

export async function inspect(
  project: Project,
  job: JobContext,
  { answers, rules, inputs }: Snapshot,
  good: ClassRow,
  asked: FitSettings,
): Promise<FinishedRun> {
  const settings = { ...asked, good: good.name, recipe: 'auto' as const };
  const { ids, training, person, truth, checks } = answers;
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

  // A matrix of good parts alone would say nothing, so it waits for a known fault.
  const tested = truth.map((id, at) => (id >= 0 ? id : checks[at]));
  for (const at of withheld) tested[at] = person[at];
  const isFault = (id: number): boolean => id >= 0 && id !== good.id;
  const scored = [tested, person].find((column) => column.some(isFault));
  const arrays: RunArrays = {
    ...unscoredArrays(
      places.map((at) => ids[at]),
      inspectionPredictions(distance, rule),
    ),
    owner,
    trainingLabels: owner.map((number) => (number < 0 ? -1 : 0)),
    scoredActual: places.map((at) => (!scored || scored[at] < 0 ? -1 : Number(isFault(scored[at])))),
    labelled: Uint8Array.from(places, (at) => Number(person[at] >= 0)),
    weight: new Float32Array(places.length).fill(1),
  };
  const classes = [good.name, UNUSUAL];
  const summary: RunSummary = {
    ...found.summary,
    inspection: { ...found.method, ...rule },
    evaluation: null,
    items: places.length,
    settings,
    groups: classes.length,
    labelled: owner.filter((number) => number >= 0).length,
    predicts: classes.map((name, group) => ({ name, classId: group === 0 ? good.id : null, size: 0 })),
    bic: Number.NaN,
    icl: Number.NaN,
    sound: true,
    notes: [],
    calibrated: false,
    acceptance: [],
    candidates: [],
  };
  const model = {
    format: MODEL_FORMAT,
    version: NEWEST_VERSION,
    levels: rules,
    classes,
    calibration: null,
    ...found.model,
  } as const;
  const sampling = { labelsAlike: false, truthAlike: false, unfamiliarTogether: 0 };
  return withThreshold({ summary, model, arrays, inputs, sampling, seconds: 0 }, rule.goodScores, asked);
}
