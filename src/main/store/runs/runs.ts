import { LIMITS } from '../../../api/limits';
import type { Run, RunGroup, RunInfo, RunListing, RunSummary } from '../../../api/runs';
import type { Evaluation } from '../../../api/scores';
import { number } from '../../../api/wording';
import type { ParameterErrors } from '../../../model/mixture/inference/bootstrap';
import type { Model } from '../../../model/mixture/model-types';
import { UserError } from '../../../model/user-error';
import { bufferOf, bytesOf, digestOf } from '../../formats/bytes';
import type { ModelFile } from '../../formats/model-file/model-file';
import { type ClassRow, classSuccessors, findClass } from '../answers/classes';
import { textsDigest } from '../answers/questions';
import { inputsDigest } from '../items/items';
import { derived } from '../project/derived';
import type { Project } from '../project/project';
import { correctedByChecks } from './corrections';
import { withLaterChanges } from './later-predictions';
import { saveErrors } from './parameter-errors';
import { arraysFrom, type Folds, type RunArrays } from './run-arrays';
import { earlierFlags, RUN_VERSION, upgradedArrays, upgradedSummary } from './run-versions';

/** What a fit found out about its labels as evidence. */
export interface Sampling {
  /** The labels lie much closer to each other than to the other items, so a score on them would be too high. */
  labelsAlike: boolean;
  /** So do the withheld answers. */
  truthAlike: boolean;
  /** How many unfamiliar items lie together, when that is enough to be a class without labels. Else 0. */
  unfamiliarTogether: number;
  /** It learned from answers for cases, by picking the item of each that shows the class. */
  hasWitnesses?: boolean;
}

export interface FinishedRun {
  summary: RunSummary;
  /** Left out for a saved model that was applied, and not fitted here. */
  sampling?: Sampling;
  model: ModelFile;
  /** The best mixture of each family that was not chosen, where there are matrices to look at. */
  rivals?: Model[];
  arrays: RunArrays;
  folds?: Folds;
  errors?: ParameterErrors | null;
  inputs: string;
  seconds: number;
}

const INFO = 'id AS run, name, created_at AS createdAt, seconds';

function listingOf({
  task,
  origin,
  settings,
  mixture,
  search,
  predicts,
  labelled,
  cases,
}: RunSummary): Omit<RunListing, keyof RunInfo> {
  const fitted = search?.chosen.evaluation;
  return {
    task,
    origin,
    ...earlierFlags(task),
    recipe: settings.recipe,
    family: mixture?.family ?? null,
    groups: predicts.length,
    cases,
    labelled,
    evaluation: fitted
      ? { on: fitted.on, count: fitted.count, accuracy: fitted.accuracy, ari: fitted.ari }
      : null,
  };
}

/** Among a run's arrays, a name with a dot is not one of a value for each item. Those of its folds begin so. */
const OF_FOLDS = 'folds.';

/** A run keeps a probability for each item and group. */
export function requireRoomForRun(items: number, groups: number): void {
  if (items * groups <= LIMITS.probabilities) return;
  throw new UserError(
    `${number(items)} items in ${number(groups)} classes are over the limit of ${LIMITS.probabilities / 1e6} million probabilities. Classify ${number(Math.floor(LIMITS.probabilities / groups))} of them here, and the rest with "skewmix predict".`,
  );
}

/** A table's predictions have no model. */
type NewRun = Omit<FinishedRun, 'model'> & { model?: ModelFile };

export function saveRun(
  project: Project,
  { summary, sampling, model, rivals, arrays, folds, errors, inputs, seconds }: NewRun,
): number {
  // Refits share one encoder, which is most of a model's bulk.
  const { encoder, ...rest } = model ?? {};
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
    const ofFolds = Object.entries(folds ?? {}).map(([name, values]) => [OF_FOLDS + name, values]);
    for (const [name, values] of [...Object.entries(arrays), ...ofFolds])
      project.run('INSERT INTO run_arrays VALUES (?, ?, ?)', run, name, bytesOf(values));
    if (errors) saveErrors(project, run, errors);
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

const requireRun = (project: Project, run: number): void => void runRow(project, run, 'id');

const runVersion = (project: Project, run: number): number =>
  runRow<{ version: number }>(project, run, 'version').version;

/** Gives each name that a run stored its class's name of today, unless two groups would then have the same one. */
function renamer(project: Project, predicts: RunGroup[]): (name: string) => string {
  const renamed = new Map(
    predicts.map(({ name, classId }) => [
      name,
      project.column<string>('SELECT name FROM classes WHERE id = ?', classId)[0] ?? name,
    ]),
  );
  const areDistinct = new Set(renamed.values()).size === renamed.size;
  return (name) => (areDistinct && renamed.get(name)) || name;
}

const withNames = (evaluation: Evaluation, current: (name: string) => string): Evaluation => ({
  ...evaluation,
  classes: evaluation.classes.map(current),
  predicted: evaluation.predicted.map(current),
});

/** The group for the rest counts as the class of its name, whenever one is made. */
function withRestClass(project: Project, predicts: RunGroup[]): RunGroup[] {
  return predicts.map((group) => {
    if (!group.isRest) return group;
    const found = findClass(project, group.name) ?? null;
    const isTaken = predicts.some((other) => other !== group && other.classId === found);
    return { ...group, classId: isTaken ? null : found };
  });
}

/** Classes appear under the names that they have now, where they still exist. */
export function readRun(project: Project, run: number): Run {
  const {
    summary: json,
    version,
    ...info
  } = runRow<RunInfo & { summary: string; version: number }>(project, run, `${INFO}, summary, version`);
  const { sampling: _, ...stored } = JSON.parse(json);
  const summary = upgradedSummary(stored, version);
  const { search } = summary;
  const predicts = withRestClass(project, summary.predicts);
  const current = renamer(project, predicts);
  for (const candidate of search ? [search.chosen, ...search.candidates] : [])
    candidate.evaluation &&= withNames(candidate.evaluation, current);
  return {
    ...info,
    ...summary,
    predicts: predicts.map((group) => ({ ...group, name: current(group.name) })),
  };
}

/** The score that a run of the first release stored. It kept too little of its folds to be scored in the same way again. */
export function readStoredScore(project: Project, run: number): Evaluation | null {
  if (runVersion(project, run) > 1 || project.cases) return null;
  const { summary, createdAt } = runRow<RunInfo & { summary: string }>(project, run, `${INFO}, summary`);
  const { evaluation, predicts } = JSON.parse(summary);
  return evaluation && { ...withNames(evaluation, renamer(project, predicts)), scoredAt: createdAt };
}

/** Null for a run of the first release, which did not look. */
export const readSampling = (project: Project, run: number): Sampling | null =>
  JSON.parse(runRow<{ json: string | null }>(project, run, "summary -> 'sampling' AS json").json ?? 'null');

/**
 * Whether a new fit would see what this run saw. One that could read the classes' names has their digest after the rest.
 * A run that was not fitted here learned nothing from the project, so no change outdates it.
 */
export function isUpToDate(project: Project, run: number): boolean {
  if (
    runRow<{ origin: RunSummary['origin'] }>(project, run, "listing ->> 'origin' AS origin").origin !==
    'fitted'
  )
    return true;
  const [marks, texts] = inputsOf(project, run).split(' ');
  return marks === inputsDigest(project) && (texts === undefined || texts === textsDigest(project));
}

export const inputsOf = (project: Project, run: number): string =>
  runRow<{ inputs: string }>(project, run, 'inputs').inputs;

export const hasModel = (project: Project, run: number): boolean => readRun(project, run).origin !== 'table';

export function readModel(project: Project, run: number): ModelFile {
  if (!hasModel(project, run))
    throw new UserError(
      `Run ${run} was read from a table of predictions, so it has no model. Choose a run that was fitted, or classify.`,
    );
  const row = runRow<{ model: string; encoder: string | null }>(
    project,
    run,
    'model, (SELECT json FROM encoders WHERE digest = encoder) AS encoder',
  );
  const { rivals: _, ...model } = JSON.parse(row.model) as ModelFile & Pick<FinishedRun, 'rivals'>;
  const classes = readRun(project, run).predicts.map(({ name }) => name);
  const components = model.components?.map((component) => ({
    ...component,
    class: classes[model.classes.indexOf(component.class)],
  }));
  return { ...model, classes, components, encoder: row.encoder ? JSON.parse(row.encoder) : undefined };
}

/** The short digests of the pictures that a run learned from, or null where its model does not list them. */
export const readLearnedFrom = (project: Project, run: number): string[] | null =>
  JSON.parse(runRow<{ json: string | null }>(project, run, "model -> 'learnedFrom' AS json").json ?? 'null');

/** Null for a run that has none, or that an earlier release made. */
export function readFolds(project: Project, run: number): Folds | null {
  if (project.cases) return project.cases.predictions(run).folds;
  const [ids, probabilities, numbers] = ['ids', 'probabilities', 'numbers'].map(
    (name) =>
      project.column<Uint8Array>(
        'SELECT data FROM run_arrays WHERE (run, name) = (?, ?)',
        run,
        OF_FOLDS + name,
      )[0],
  );
  if (!ids) return null;
  return {
    ids: new Int32Array(bufferOf(ids)),
    probabilities: new Float32Array(bufferOf(probabilities)),
    numbers: new Int32Array(bufferOf(numbers)),
  };
}

export const readRivals = (project: Project, run: number): Model[] =>
  JSON.parse(runRow<{ json: string | null }>(project, run, "model -> 'rivals' AS json").json ?? '[]');

/** Two runs are enough to compare. */
const KEPT_RUNS = 2;

/** A run never changes, so its arrays depend on no topic. */
const storedArrays = derived(
  [],
  (project, run: number): RunArrays => {
    const rows = project.all<{ name: keyof RunArrays; data: Uint8Array }>(
      `SELECT name, data FROM run_arrays WHERE run = ? AND name NOT GLOB '*.*'`,
      run,
    );
    return upgradedArrays(arraysFrom(rows), readRun(project, run), runVersion(project, run));
  },
  KEPT_RUNS,
);

const currentArrays = derived(
  ['pictures', 'predictions'],
  (project, run: number): RunArrays =>
    project.cases?.predictions(run).arrays ?? withLaterChanges(project, run, storedArrays(project, run)),
  KEPT_RUNS,
);

/** For the items of today: without those removed since the run, and with those imported since. A score rests on these. */
export function readUncorrected(project: Project, run: number): RunArrays {
  requireRun(project, run);
  return currentArrays(project, run);
}

/** Names give no evidence of how sure they should be, so spot checks correct their confidences. */
const correctedArrays = derived(
  ['pictures', 'predictions', 'tests', 'classes'],
  (project, run: number): RunArrays => {
    const { calibrated, namesWeight } = readRun(project, run);
    const arrays = currentArrays(project, run);
    const classIds = classesOfRun(project, run).map((each) => each?.id ?? null);
    return namesWeight && !calibrated ? correctedByChecks(project, arrays, classIds) : arrays;
  },
  KEPT_RUNS,
);

/** The same, as the user is shown them. */
export function readArrays(project: Project, run: number): RunArrays {
  requireRun(project, run);
  return correctedArrays(project, run);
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
