// How many of each class: as assigned, and as corrected for the run's mistakes.
import Papa from 'papaparse';
import type { ClassCounts, CountRow } from '../../api/estimates';
import { escapeFormula } from '../../api/formulas';
import type { Warning } from '../../api/warnings';
import { counted, number } from '../../api/wording';
import { estimateGroups, estimateTable, type Figure } from '../../model/evaluation/estimates';
import { groupBy, sum } from '../../model/numeric/arrays';
import { createRandom } from '../../model/numeric/random';
import { UserError } from '../../model/user-error';
import { listClasses, naturalOrder } from '../store/classes';
import { fieldValues, requireField } from '../store/fields';
import { type ItemRow, listItems } from '../store/items';
import { finalAnswer } from '../store/labels';
import type { Project } from '../store/project';
import { latestRun, positionOf, readRun } from '../store/runs';
import { RunEvidence } from './evidence';
import { runWarnings } from './run-warnings';

/** Values of the field × classes. Each is drawn a hundred times or more, which at this limit takes some seconds. */
const MOST_ROWS = 20_000;

/** What is known of the items that share a value of the field. All but `unseen` and `unpredicted` have a number for each class. */
interface Tally {
  assigned: number[];
  /** Items whose class a person gave, and those of them that were spot checks. */
  known: number[];
  checked: number[];
  /** The rest, by their final answer. */
  presumed: number[];
  /** For each bin, those of the rest that the run predicted. */
  unseen: number[];
  /** How many of the rest it did not. */
  unpredicted: number;
}

function groupItems(project: Project, items: ItemRow[], by: string | null): [string | null, ItemRow[]][] {
  if (by === null) return [[null, items]];
  requireField(project, by);
  const values = fieldValues(
    project,
    by,
    items.map(({ id }) => id),
  );
  return [...groupBy(items.keys(), (i) => values[i] ?? '')]
    .sort(([a], [b]) => Number(a === '') - Number(b === '') || naturalOrder(a, b))
    .map(([value, places]) => [value, places.map((i) => items[i])]);
}

/** Adds the places in the run's arrays of the group's unseen items to `places`. */
function tallyOf(
  items: ItemRow[],
  rowOf: (classId: number) => number,
  classes: number,
  evidence: RunEvidence | null,
  places: number[],
): Tally {
  const zeros = (length = classes): number[] => new Array(length).fill(0);
  const tally = {
    assigned: zeros(),
    known: zeros(),
    checked: zeros(),
    presumed: zeros(),
    unseen: zeros(evidence?.binClasses.length),
    unpredicted: 0,
  };
  for (const item of items) {
    const at = evidence ? positionOf(evidence.arrays.ids, item.id) : -1;
    const answer = finalAnswer(item, null);
    const row = answer ? rowOf(answer.classId) : evidence && at >= 0 ? evidence.binClasses[evidence.binAt(at)] : -1;
    if (row >= 0) tally.assigned[row]++;
    const isEcho = evidence?.truthIsCircular && item.truthSource === 'truth';
    const given = item.labelSource === 'person' ? item.label : isEcho ? null : item.truth;
    if (given !== null) {
      tally.known[rowOf(given)]++;
      if (item.truthSource === 'check') tally.checked[rowOf(given)]++;
      continue;
    }
    if (row >= 0) tally.presumed[row]++;
    if (evidence && at >= 0) {
      tally.unseen[evidence.binAt(at)]++;
      places.push(at);
    } else tally.unpredicted++;
  }
  return tally;
}

/** Whole numbers with the same sum, by the largest remainders. */
function apportion(values: number[]): number[] {
  const whole = values.map(Math.floor);
  const order = [...values.keys()].sort((a, b) => (values[b] % 1) - (values[a] % 1));
  for (const i of order.slice(0, Math.round(sum(values)) - sum(whole))) whole[i]++;
  return whole;
}

/** `figures` are for the unseen items. Where nothing supports a correction they are null, and those items could be anything. */
function correctedCounts(tally: Tally, figures: Figure[] | null): Pick<CountRow, 'assigned' | 'estimate' | 'interval'>[] {
  const { assigned, known, presumed, unseen, unpredicted } = tally;
  const estimates = apportion(known.map((count, c) => count + (figures ? figures[c].value : presumed[c])));
  return estimates.map((estimate, c) => {
    const [low, high] = figures?.[c].interval ?? [0, sum(unseen)];
    const slack = 1e-6;
    const interval: [number, number] = [
      Math.min(estimate, known[c] + Math.floor(low + slack)),
      Math.max(estimate, known[c] + Math.ceil(high - slack) + unpredicted),
    ];
    return { assigned: assigned[c], estimate, interval };
  });
}

function countWarnings(project: Project, evidence: RunEvidence | null, tallies: Tally[]): Warning[] {
  const warnings = evidence ? runWarnings(project, evidence) : [];
  const unpredicted = sum(tallies.map((tally) => tally.unpredicted));
  if (evidence && !evidence.ground && tallies.some(({ unseen }) => sum(unseen) > 0)) {
    warnings.push({
      code: 'uncorrected',
      message: 'Nothing shows yet how often these predictions are wrong, so the counts are not corrected. Do a spot check.',
    });
  }
  if (unpredicted > 0) {
    warnings.push({
      code: 'unpredicted',
      message: `${counted(unpredicted, 'image has', 'images have')} no predicted class, and could be of any. Classify to count them.`,
    });
  }
  return warnings;
}

/** Over all items that are not excluded. A run that only clustered predicts no classes, and counts as none. */
export function countClasses(project: Project, asked: number | null, by: string | null): ClassCounts {
  const run = asked ?? latestRun(project);
  const items = listItems(project).filter(({ excluded }) => !excluded);
  const groups = groupItems(project, items, by);
  const evidence = run === null || readRun(project, run).settings.cluster ? null : new RunEvidence(project, run, items);
  const used = new Set(items.flatMap(({ label, truth }) => [label, truth]));
  const inUse = listClasses(project)
    .filter(({ id }) => used.has(id))
    .sort((a, b) => naturalOrder(a.name, b.name))
    .map(({ id, name }) => ({ name, classId: id }));
  for (const each of inUse) evidence?.addClass(each);
  const classes = evidence?.classes ?? inUse;
  if (classes.length === 0) throw new UserError('There are no classes to count yet. Label a few images, and classify.');
  if (groups.length * classes.length > MOST_ROWS) {
    throw new UserError(
      `"${by}" has ${counted(groups.length, 'value')}, which with ${counted(classes.length, 'class', 'classes')} is over the limit of ${number(MOST_ROWS)} counts. Count by a field with fewer values.`,
    );
  }

  const rows = new Map(classes.map(({ classId }, row) => [classId, row]));
  const places: number[] = [];
  const tallies = groups.map(([, own]) => tallyOf(own, (id) => rows.get(id) as number, classes.length, evidence, places));
  const random = createRandom(evidence?.run.settings.seed ?? 1);
  const figures = evidence?.ground && estimateGroups(estimateTable(evidence.tableFor(places), random), tallies, random);
  return {
    run,
    by,
    items: items.length,
    checks: evidence?.checks.length ?? 0,
    rows: groups.flatMap(([group], g) =>
      correctedCounts(tallies[g], figures?.[g] ?? null)
        .map((counts, c) => ({ group, class: classes[c].name, ...counts }))
        .sort((a, b) => naturalOrder(a.class, b.class)),
    ),
    warnings: countWarnings(project, evidence, tallies),
  };
}

export function countsCsv({ rows }: ClassCounts): string {
  const data = rows.map((row) => [
    escapeFormula(row.group ?? ''),
    escapeFormula(row.class),
    row.assigned,
    row.estimate,
    ...row.interval,
  ]);
  return `${Papa.unparse([['group', 'class', 'assigned', 'estimate', 'low', 'high'], ...data], { newline: '\n' })}\n`;
}
