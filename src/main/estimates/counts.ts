// How many of each class: as assigned, and as corrected for the run's mistakes.
import Papa from 'papaparse';
import type { ClassCounts, CountRow } from '../../api/estimates';
import { escapeFormula } from '../../api/formulas';
import type { Warning } from '../../api/warnings';
import { counted, number } from '../../api/wording';
import { estimateGroups, estimateTable, type Figure } from '../../model/evaluation/estimates';
import { sum } from '../../model/numeric/arrays';
import { createRandom } from '../../model/numeric/random';
import { UserError } from '../../model/user-error';
import { classesInUse, naturalOrder } from '../store/answers/classes';
import { listFields, requireField } from '../store/items/fields';
import { excludedIds, itemCount } from '../store/items/items';
import type { Project } from '../store/project/project';
import { latestRun, readRun } from '../store/runs/runs';
import { RunEvidence } from './evidence';
import { runWarnings } from './run-warnings';
import { type Tally, tallyItems } from './tallies';

/** Values of the field × classes. Each is drawn a hundred times or more, which at this limit takes some seconds. */
const MOST_ROWS = 20_000;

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
  if (by !== null) requireField(project, by);
  const evidence = run === null || readRun(project, run).settings.cluster ? null : new RunEvidence(project, run);
  const inUse = classesInUse(project, ['label', 'truth']).map(({ id, name }) => ({ name, classId: id }));
  for (const each of inUse) evidence?.addClass(each);
  const classes = evidence?.classes ?? inUse;
  if (excludedIds(project).length === itemCount(project))
    throw new UserError('There are no images to count. Import some, or bring back excluded ones.');
  if (classes.length === 0) throw new UserError('There are no classes to count yet. Label a few images, and classify.');
  const values = listFields(project).find(({ name }) => name === by)?.values ?? 1;
  if (values * classes.length > MOST_ROWS) {
    throw new UserError(
      `"${by}" has ${counted(values, 'value')}, which with ${counted(classes.length, 'class', 'classes')} is over the limit of ${number(MOST_ROWS)} counts. Count by a field with fewer values.`,
    );
  }

  const { tallies, unseenPlaces } = tallyItems(project, classes, evidence, by);
  const random = createRandom(evidence?.run.settings.seed ?? 1);
  const figures = evidence?.ground && estimateGroups(estimateTable(evidence.tableFor(unseenPlaces), random), tallies, random);
  return {
    run,
    by,
    items: sum(tallies.map(({ items }) => items)),
    checks: evidence?.checks.length ?? 0,
    rows: tallies.flatMap((tally, g) =>
      correctedCounts(tally, figures?.[g] ?? null)
        .map((counts, c) => ({ group: tally.group, class: classes[c].name, ...counts }))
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
