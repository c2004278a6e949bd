import { UNUSUAL } from '../../../api/inspection';
import { LIMITS } from '../../../api/limits';
import { preparationOf } from '../../../api/run-wording';
import type { Run, RunInfo, RunListing, RunSummary } from '../../../api/runs';
import { number } from '../../../api/wording';
import type { Model } from '../../../model/mixture/model-types';
import { UserError } from '../../../model/user-error';
import { bytesOf, digestOf } from '../../formats/bytes';
import type { ModelFile } from '../../formats/model-file/model-file';
import { type ClassRow, classSuccessors, findClass } from '../answers/classes';
import { textsDigest } from '../answers/questions';
import { inputsDigest } from '../items/items';
import { derived } from '../project/derived';
import type { Project } from '../project/project';
import { withLaterChanges } from './later-predictions';
import { arraysFrom, type RunArrays } from './run-arrays';
import { RUN_VERSION, upgradedArrays, upgradedSummary } from './run-versions';

/** What a fit found out about its labels as evidence. */
export interface Sampling {
  /** The labels lie much closer to each other than to the other items, so a score on them would be too high. */
  labelsAlike: boolean;
  /** So do the withheld answers. */
  truthAlike: boolean;
  /** How many unfamiliar items lie together, when that is enough to be a class without labels. Else 0. */
  unfamiliarTogether: number;
}

export interface FinishedRun {
  summary: RunSummary;
  /** Left out for a saved model that was applied, and not fitted here. */
  sampling?: Sampling;
  model: ModelFile;
  /** The best mixture of each family that was not chosen, where there are matrices to look at. */
  rivals?: Model[];
  arrays: RunArrays;
  inputs: string;
  seconds: number;
}

const INFO = 'id AS run, name, created_at AS createdAt, seconds';

function listingOf({
  settings,
  family,
  groups,
  labelled,
  evaluation,
  inspection,
}: RunSummary): Omit<RunListing, keyof RunInfo> {
  const score = evaluation && {
    on: evaluation.on,
    count: evaluation.count,
    accuracy: evaluation.accuracy,
    ari: evaluation.ari,
  };
  return {
    recipe: settings.recipe,
    cluster: settings.cluster,
    inspects: inspection && true,
    family,
    groups,
    labelled,
    evaluation: score,
  };
}

/** A run keeps a probability for each item and group. */
export function requireRoomForRun(items: number, groups: number): void {
  if (items * groups <= LIMITS.probabilities) return;
  throw new UserError(
    `${number(items)} items in ${number(groups)} classes are over the limit of ${LIMITS.probabilities / 1e6} million probabilities. Classify ${number(Math.floor(LIMITS.probabilities / groups))} of them here, and the rest with "skewmix predict".`,
  );
}

export function saveRun(
  project: Project,
  { summary, sampling, model, rivals, arrays, inputs, seconds }: FinishedRun,
): number {
  // Refits share one encoder, which is most of a model's bulk.
  const { encoder, ...rest } = model;
  const encoderJson = encoder ? JSON.stringify(encoder) : null;
  const digest = encoderJson ? digestOf(encoderJson) : null;
  return project.write(() => {
    if (digest) project.run('INSERT OR IGNORE INTO encoders VALUES (?, ?)', digest, encoderJson);
    const run = project.run(
      'INSERT INTO runs (question, version, created_at, seconds, inputs, listing, encoder, summary, model) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)',
      project.question,
      RUN_VERSION,
      new Date().toISOString(),
      seconds,
      inputs,
      JSON.stringify(listingOf(summary)),
      digest,
      JSON.stringify({ ...summary, sampling }),
      JSON.stringify({ ...rest, rivals }),
    );
    for (const [name, values] of Object.entries(arrays))
      project.run('INSERT INTO run_arrays VALUES (?, ?, ?)', run, name, bytesOf(values));
    return run;
  });
}

export const listRuns = (project: Project): RunListing[] =>
  project
    .all<RunInfo & { listing: string }>(
      `SELECT ${INFO}, listing FROM runs WHERE question = ? ORDER BY id DESC`,
      project.question,
    )
    .map(({ listing, ...info }) => ({ ...info, ...JSON.parse(listing) }));

export const latestRun = (project: Project): number | null =>
  project.column<number | null>('SELECT max(id) FROM runs WHERE question = ?', project.question)[0];

export const questionOfRun = (project: Project, run: number): number | undefined =>
  project.column<number>('SELECT question FROM runs WHERE id = ?', run)[0];

function runRow<Row>(project: Project, run: number, columns: string): Row {
  const row = project.one<Row>(
    `SELECT ${columns} FROM runs WHERE (id, question) = (?, ?)`,
    run,
    project.question,
  );
  if (!row)
    throw new UserError(
      questionOfRun(project, run)
        ? `Run ${run} answers another question.`
        : `This project has no run ${run}.`,
    );
  return row;
}

export const requireRun = (project: Project, run: number): void => void runRow(project, run, 'id');

const runVersion = (project: Project, run: number): number =>
  runRow<{ version: number }>(project, run, 'version').version;

/** Classes appear under the names that they have now, where they still exist. */
export function readRun(project: Project, run: number): Run {
  const { summary: json, ...info } = runRow<RunInfo & { summary: string }>(project, run, `${INFO}, summary`);
  const { sampling: _, ...stored } = JSON.parse(json) as RunSummary & { sampling?: Sampling };
  const summary = runVersion(project, run) < RUN_VERSION ? upgradedSummary(stored) : stored;
  // Earlier releases claimed these two without knowing.
  if (summary.savedModel) summary.converged = null;
  summary.explanation = summary.explanation.replace(
    'prepared as in the paper',
    preparationOf(summary.settings),
  );
  // Its alarms count as the class of that name, whenever one is made.
  if (summary.inspection) summary.predicts[1].classId = findClass(project, UNUSUAL) ?? null;
  if (summary.predicts[1]?.classId === summary.predicts[0].classId && summary.inspection)
    summary.predicts[1].classId = null;
  const renamed = new Map<string, string>();
  for (const group of summary.predicts) {
    const [name = group.name] = project.column<string>(
      'SELECT name FROM classes WHERE id = ?',
      group.classId,
    );
    renamed.set(group.name, name);
  }
  // A name since passed from one class to another would give two groups the same one.
  if (new Set(renamed.values()).size < renamed.size) return { ...info, ...summary };
  const current = (name: string): string => renamed.get(name) ?? name;
  for (const group of summary.predicts) group.name = current(group.name);
  for (const { evaluation } of [summary, ...summary.candidates]) {
    if (evaluation)
      Object.assign(evaluation, {
        classes: evaluation.classes.map(current),
        predicted: evaluation.predicted.map(current),
      });
  }
  return { ...info, ...summary };
}

/** Null for a run of the first release, which did not look. */
export const readSampling = (project: Project, run: number): Sampling | null =>
  JSON.parse(runRow<{ json: string | null }>(project, run, "summary -> 'sampling' AS json").json ?? 'null');

/** Whether a new fit would see what this run saw. One that could read the classes' names has their digest after the rest. */
export function isUpToDate(project: Project, run: number): boolean {
  const [marks, texts] = inputsOf(project, run).split(' ');
  return marks === inputsDigest(project) && (texts === undefined || texts === textsDigest(project));
}

export const inputsOf = (project: Project, run: number): string =>
  runRow<{ inputs: string }>(project, run, 'inputs').inputs;

export function readModel(project: Project, run: number): ModelFile {
  const row = runRow<{ model: string; encoder: string | null }>(
    project,
    run,
    'model, (SELECT json FROM encoders WHERE digest = encoder) AS encoder',
  );
  const { rivals: _, ...model } = JSON.parse(row.model) as ModelFile & Pick<FinishedRun, 'rivals'>;
  const classes = readRun(project, run).predicts.map(({ name }) => name);
  const components = model.components.map((component) => ({
    ...component,
    class: classes[model.classes.indexOf(component.class)],
  }));
  return { ...model, classes, components, encoder: row.encoder ? JSON.parse(row.encoder) : undefined };
}

export const readRivals = (project: Project, run: number): Model[] =>
  JSON.parse(runRow<{ json: string | null }>(project, run, "model -> 'rivals' AS json").json ?? '[]');

/** Two runs are enough to compare. */
const KEPT_RUNS = 2;

/** A run never changes, so its arrays depend on no topic. */
const storedArrays = derived(
  [],
  (project, run: number): RunArrays => {
    const stored = arraysFrom(project.all('SELECT name, data FROM run_arrays WHERE run = ?', run));
    return runVersion(project, run) < RUN_VERSION ? upgradedArrays(stored, readRun(project, run)) : stored;
  },
  KEPT_RUNS,
);

const currentArrays = derived(
  ['pictures', 'predictions'],
  (project, run: number) => withLaterChanges(project, run, storedArrays(project, run)),
  KEPT_RUNS,
);

/** For the items of today: without those removed since the run, and with those imported since. */
export function readArrays(project: Project, run: number): RunArrays {
  requireRun(project, run);
  return currentArrays(project, run);
}

export function renameRun(project: Project, run: number, name: string): void {
  project.write(() => project.run('UPDATE runs SET name = ? WHERE id = ?', name.trim(), run));
}

export const estimateCacheName = (run: number): string => `estimate ${run}`;

export function deleteRun(project: Project, run: number): void {
  project.write(() => {
    project.run('DELETE FROM runs WHERE id = ?', run);
    project.run('DELETE FROM caches WHERE name = ?', estimateCacheName(run));
    project.run('DELETE FROM encoders WHERE digest NOT IN (SELECT encoder FROM runs WHERE encoder NOT NULL)');
  });
}

/** For each of the run's groups, the class that it stands for today. */
export function classesOfRun(project: Project, run: number): (ClassRow | null)[] {
  const successorOf = classSuccessors(project);
  return readRun(project, run).predicts.map(({ classId }) => successorOf(classId));
}
