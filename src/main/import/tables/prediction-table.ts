// Another model's predictions, kept as a run that has no model. They never become labels.
import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { causeOf } from '../../../api/errors';
import { LIMITS } from '../../../api/limits';
import type {
  AppliedTable,
  PredictionChoices,
  PredictionFindings,
  PredictionPreview,
} from '../../../api/prediction-tables';
import type { RunSummary } from '../../../api/runs';
import { askedSettingsSchema, USUAL_TASK } from '../../../api/tasks';
import type { Warning } from '../../../api/warnings';
import { counted } from '../../../api/wording';
import { emptyPredictions, type Predictions } from '../../../model/classify/predictions';
import { range } from '../../../model/numeric/arrays';
import { Assumptions } from '../../reading/assumptions';
import { mayBeArray, readArray } from '../../reading/readers/numeric-array';
import { readingsOf } from '../../reading/tables/formats';
import { columnName } from '../../reading/tables/headings';
import { itemOf, matchTable, readTableFile, refusal } from '../../reading/tables/matching/matched-table';
import { isOwnExport, withExportHeadings } from '../../reading/tables/matching/own-export';
import { filledCells } from '../../reading/tables/matching/path-column';
import { seemPredictions } from '../../reading/tables/predictions/columns';
import {
  type ItemRows,
  PredictionTable,
  type TablePredictions,
} from '../../reading/tables/predictions/predictions';
import { ensureClass, listClasses } from '../../store/answers/classes';
import { edit } from '../../store/history/writer';
import {
  allIds,
  countItems,
  excludedIds,
  inputsDigest,
  itemPaths,
  markedIds,
  without,
} from '../../store/items/items';
import { knownItems, pagesOfStack, stacksOfLength } from '../../store/items/located-items';
import type { Project } from '../../store/project/project';
import { positionOf, unscoredArrays } from '../../store/runs/run-arrays';
import { earlierFlags } from '../../store/runs/run-versions';
import { renameRun, saveRun } from '../../store/runs/runs';

const LISTED = 100;
const RECOGNISED_BY_ROWS = 30;
/** An array has no headings, so only its name can tell. */
const NAMES_PREDICTIONS = /pred|prob|logit|score|softmax|output/i;

/** Our own export is a table of labels first, and whatever cannot be read is left for the reader of labels to explain. */
export async function holdsPredictions(file: string): Promise<boolean> {
  try {
    const stats = await stat(file);
    if (!stats.isFile() || stats.size > LIMITS.predictionTableBytes) return false;
    const bytes = await readFile(file);
    if (mayBeArray(bytes)) return NAMES_PREDICTIONS.test(basename(file));
    return (await readingsOf(bytes, file)).some((reading) => {
      const [header = [], ...rows] = reading.rows(RECOGNISED_BY_ROWS).filter((row) => filledCells(row) > 1);
      return (
        !isOwnExport(withExportHeadings(header)) &&
        seemPredictions({ header, width: header.length, path: -1, rows })
      );
    });
  } catch {
    return false;
  }
}

interface Matched {
  rows: ItemRows;
  unmatched: PredictionFindings['unmatchedRows'];
}

/** A row for each item of the one stack that is as long. */
function matchArray(project: Project, bytes: Buffer, file: string): Matched {
  const array = readArray(bytes, LIMITS.predictionTableBytes);
  const [count, width = 1, ...others] = array.shape;
  if (count === undefined || others.length > 0)
    throw new Error(`its shape is (${array.shape.join(', ')}), and predictions have a row for each image`);
  const sameLength = stacksOfLength(project, count);
  const setOf = (name: string): string | undefined =>
    /train|test|t10k|val/i.exec(basename(name))?.[0].toLowerCase();
  const stacks =
    sameLength.length > 1 ? sameLength.filter(({ path }) => setOf(path) === setOf(file)) : sameLength;
  if (stacks.length !== 1)
    throw new Error(
      `it has ${counted(count, 'row')}, and ${sameLength.length > 1 ? 'several stacks here have that length' : 'no stack here has that many items'}; use a table of paths`,
    );
  const items = pagesOfStack(project, stacks[0].id);
  const at: ItemRows['at'] = (place) => {
    const { id, page } = items[place];
    return {
      id,
      row: page + 1,
      cells: range(width).map((column) => String(array.at(page * width + column))),
    };
  };
  const header = width === 1 ? ['prediction'] : range(width).map((column) => `class ${column}`);
  return { rows: { header, width, path: -1, count: items.length, at }, unmatched: [] };
}

async function matchRows(
  project: Project,
  file: string,
  pathColumn: string | undefined,
  assumptions: Assumptions,
): Promise<Matched> {
  const bytes = await readTableFile(knownItems(project), file, LIMITS.predictionTableBytes);
  if (bytes && mayBeArray(bytes)) return matchArray(project, bytes, file);
  const table = await matchTable(knownItems(project), { file, bytes, pathColumn, assumptions });
  const { header, width, path } = table;
  const matched = table.rows.filter(({ match }) => match);
  const at: ItemRows['at'] = (place) => {
    const each = matched[place];
    return {
      id: itemOf(table, each, each.match as NonNullable<typeof each.match>).id,
      row: each.row,
      cells: each.cells,
    };
  };
  return {
    rows: { header, width, path, count: matched.length, at },
    unmatched: table.rows.flatMap(({ row, cells, match }) => (match ? [] : { row, path: cells[path] ?? '' })),
  };
}

const knownClasses = (project: Project): string[] => listClasses(project).map(({ name }) => name);

function openTable(
  project: Project,
  { rows }: Matched,
  choices: PredictionChoices,
  assumptions: Assumptions,
): PredictionTable {
  const naming = { known: knownClasses(project), listed: choices.classNames, assumptions };
  return new PredictionTable(rows, naming, choices.classColumn);
}

/** 1 for each of `ids` that a person has labelled. */
function labelledAmong(project: Project, ids: Int32Array): Uint8Array {
  const marks = new Uint8Array(ids.length);
  for (const id of markedIds(project, "label_source = 'person'")) marks[positionOf(ids, id)] = 1;
  return marks;
}

function findingsOf(
  project: Project,
  { rows, unmatched }: Matched,
  table: PredictionTable,
  read: TablePredictions,
): PredictionFindings {
  const known = knownClasses(project);
  const sizes = read.classes.map(() => 0);
  for (const group of read.predicted) sizes[group]++;
  const unpredicted = without(allIds(project), excludedIds(project)).filter(
    (id) => positionOf(read.ids, id) < 0,
  );
  const { labelled, truth } = countItems(project);
  return {
    layout: read.layout,
    classes: read.classes.map((each, group) => ({
      ...each,
      predicted: sizes[group],
      isNew: !known.includes(each.name),
    })),
    predicted: read.ids.length,
    unmatched: unmatched.length,
    unmatchedRows: unmatched.slice(0, LISTED),
    unpredicted: unpredicted.length,
    unpredictedPaths: itemPaths(project, [...unpredicted.subarray(0, LISTED)]),
    labelled: labelledAmong(project, read.ids).reduce((count, mark) => count + mark, 0),
    truthColumn:
      labelled + truth === 0 && table.columns.truth >= 0
        ? columnName(rows.header, table.columns.truth)
        : null,
  };
}

/** It goes as far as it can, so that a table which cannot be read still shows the choices that may mend it. */
export async function previewPredictions(
  project: Project,
  file: string,
  choices: PredictionChoices,
): Promise<PredictionPreview> {
  const assumptions = new Assumptions(choices.assume);
  let matched: Matched | undefined;
  let table: PredictionTable | undefined;
  let findings: PredictionFindings | null = null;
  let problem: string | null = null;
  try {
    matched = await matchRows(project, file, choices.pathColumn, assumptions);
    table = openTable(project, matched, choices, assumptions);
    findings = findingsOf(project, matched, table, table.read());
  } catch (error) {
    const cause = causeOf(error).replace(/\.$/, '');
    problem = `${cause[0].toUpperCase()}${cause.slice(1)}.`;
  }
  const { header = [], width = 0, path = -1 } = matched?.rows ?? {};
  const nameOf = (column = -1): string | null => (column < 0 ? null : columnName(header, column));
  return {
    findings,
    problem,
    columns: path < 0 ? [] : range(width).map((column) => columnName(header, column)),
    pathColumn: nameOf(path),
    classColumn: nameOf(table?.columns.ranks[0]?.named),
    hasClassNumbers: Boolean(table?.hasClassNumbers || choices.classNames),
    assumptions: assumptions.made,
  };
}

/** Its logarithm stands in for that of zero. */
const LEAST_PROBABILITY = 1e-38;

/** With no densities to go by, the surest items of a class count as its most typical. */
function predictionsOf({ predicted, probabilities, classes }: TablePredictions): Predictions {
  const all = { ...emptyPredictions(predicted.length, 0), predicted, probabilities, component: predicted };
  for (const [item, group] of predicted.entries()) {
    let rival = LEAST_PROBABILITY;
    for (let other = 0; other < classes.length; other++)
      if (other !== group) rival = Math.max(rival, probabilities[item * classes.length + other]);
    all.confidence[item] = probabilities[item * classes.length + group];
    all.margin[item] = Math.log(Math.max(all.confidence[item], LEAST_PROBABILITY) / rival);
  }
  return { ...all, typicality: all.margin };
}

function warningsOf(findings: PredictionFindings, isUnseen: boolean): Warning[] {
  const { unmatched, unmatchedRows, unpredicted, unpredictedPaths, labelled, truthColumn } = findings;
  const warnings = [
    unmatched > 0 && {
      code: 'unmatched-rows',
      message: `${counted(unmatched, 'row matches', 'rows match')} no item, beginning with row ${unmatchedRows[0].row}: ${unmatchedRows[0].path}.`,
    },
    unpredicted > 0 && {
      code: 'not-predicted',
      message: `The table has no prediction for ${counted(unpredicted, 'item')}, beginning with ${unpredictedPaths[0]}.`,
    },
    labelled > 0 &&
      !isUnseen && {
        code: 'labels-not-tested',
        message: `The model may have learned from your ${counted(labelled, 'labelled image')}, so the score leaves them out, unless you vouch that it did not.`,
      },
    truthColumn !== null && {
      code: 'truth-not-read',
      message: `"${truthColumn}" seems to hold the right answers, and was not read. To score the run by it, read it as withheld truth.`,
    },
  ];
  return warnings.filter((warning) => warning !== false);
}

async function readPredictions(
  project: Project,
  file: string,
  choices: PredictionChoices,
  assumptions: Assumptions,
): Promise<TablePredictions & { findings: PredictionFindings }> {
  try {
    const matched = await matchRows(project, file, choices.pathColumn, assumptions);
    const table = openTable(project, matched, choices, assumptions);
    const read = table.read();
    return { ...read, findings: findingsOf(project, matched, table, read) };
  } catch (error) {
    throw refusal(file, error, assumptions);
  }
}

export async function applyPredictions(
  project: Project,
  file: string,
  { name = basename(file), unseen, ...choices }: PredictionChoices & { name?: string; unseen?: boolean },
): Promise<AppliedTable> {
  const began = performance.now();
  // A read-only project should say so before the wait, not after it.
  project.write(() => {});
  const assumptions = new Assumptions(choices.assume);
  const { findings, ...read } = await readPredictions(project, file, choices, assumptions);
  const names = read.classes.map((each) => each.name);
  const run = edit(project, `add the classes of “${name}”`, () => {
    const summary: RunSummary = {
      task: USUAL_TASK,
      origin: 'table',
      table: { file: basename(file), probabilities: read.given },
      isUnseen: unseen,
      settings: { ...askedSettingsSchema.parse({ folds: 0 }), ...earlierFlags(USUAL_TASK), recipe: 'auto' },
      explanation: `These predictions were read from “${basename(file)}”, and no model was fitted. ${read.layout}`,
      items: read.ids.length,
      labelled: 0,
      predicts: findings.classes.map((each) => ({
        name: each.name,
        classId: ensureClass(project, each.name, names),
        size: each.predicted,
      })),
      calibrated: false,
    };
    const saved = saveRun(project, {
      summary,
      arrays: {
        ...unscoredArrays(read.ids, predictionsOf(read)),
        labelled: labelledAmong(project, read.ids),
      },
      inputs: inputsDigest(project),
      seconds: (performance.now() - began) / 1000,
    });
    renameRun(project, saved, name);
    return saved;
  });
  const warnings = [...assumptions.warnings, ...warningsOf(findings, unseen === true)];
  return { run, ...findings, assumptions: assumptions.made, warnings };
}
