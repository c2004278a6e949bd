// How many of each class: as assigned, and as corrected for the run's mistakes.

import Papa from 'papaparse';
import { ALARM_COLOUR } from '../../api/colours';
import type { ClassCounts, CountRow, Grouping } from '../../api/estimates';
import { escapeFormula } from '../../api/formulas';
import { nounOf, type Unit } from '../../api/nouns';
import { taskOf } from '../../api/tasks';
import type { Warning } from '../../api/warnings';

import { sum } from '../../model/numeric/arrays';
import { UserError } from '../../model/user-error';
import { type ClassRow, classesInUse, listClasses, nameOrder } from '../store/answers/classes';
import { questionOf } from '../store/answers/questions';
import { caseWarnings } from '../store/cases/warnings';
import { readGroupings } from '../store/items/groupings';
import { excludedIds, itemCount } from '../store/items/items';
import { unitOf } from '../store/items/unit';
import type { Project } from '../store/project/project';
import { latestRun, readRun } from '../store/runs/runs';
import { correctedCounts, correctGroups, withAreas } from './corrections';
import { RunEvidence, type TableClass } from './evidence';
import { runWarnings } from './run-warnings';
import { deletedRows, type Tally, tallyItems } from './tallies';

const have = (count: number, unit: Unit): string =>
  `${nounOf(unit).count(count)} ${count === 1 ? 'has' : 'have'}`;

function countWarnings(
  project: Project,
  evidence: RunEvidence | null,
  tallies: Tally[],
  unit: Unit,
): Warning[] {
  const warnings = evidence ? runWarnings(project, evidence) : [];
  const orphaned = sum(tallies.map((tally) => tally.orphaned));
  const unpredicted = sum(tallies.map((tally) => tally.unpredicted)) - orphaned;
  if (evidence && !evidence.restsOn && tallies.some(({ unseen }) => sum(unseen) > 0)) {
    warnings.push({
      code: 'uncorrected',
      message:
        'Nothing shows yet how often these predictions are wrong, so the counts are not corrected. Do a spot check.',
    });
  }
  if (unit === 'object')
    warnings.push({
      code: 'unfound-objects',
      message:
        'These counts do not allow for objects that were never found. Look through the pictures for any that have no outline.',
    });
  if (unpredicted > 0) {
    warnings.push({
      code: 'unpredicted',
      message: `${have(unpredicted, unit)} no predicted class, and could be of any. Classify to count them.`,
    });
  }
  if (orphaned > 0) {
    warnings.push({
      code: 'deleted-class',
      message: `${have(orphaned, unit)} no class, because the one that was predicted has been deleted. Classify again to count them.`,
    });
  }
  return warnings;
}

/** Throws where no item has the period at all. */
function undatedWarnings(groupings: Grouping[], tallies: Tally[], unit: Unit): Warning[] {
  return groupings.flatMap(({ field, period }, i) => {
    const without = tallies.filter(({ values }) => !values[i]);
    if (!period || without.length === 0) return [];
    const lacked =
      period === 'hour'
        ? 'time of day'
        : period === 'year'
          ? 'date'
          : `date with its ${period === 'month' ? 'month' : 'day'}`;
    if (without.length === tallies.length)
      throw new UserError(
        `"${field}" holds no ${lacked}, so it cannot be counted by ${period}. A date looks like 2025-03-04 07:30.`,
      );
    const undated = sum(without.map(({ items }) => items));
    const subject = undated > 0 ? have(undated, unit) : `Some pictures without ${nounOf(unit).many} have`;
    return {
      code: 'undated',
      message: `${subject} no ${lacked} in “${field}”. The table counts them apart, and the chart leaves them out.`,
    };
  });
}

const questionWarnings = (project: Project, groupings: Grouping[]): Warning[] =>
  groupings
    .filter(({ question }) => question !== undefined)
    .map(({ field }) => ({
      code: 'grouped-by-question',
      message: `These counts allow for mistakes in “${questionOf(project).name}”. The answers to “${field}” are taken as they stand, and its mistakes are not allowed for.`,
    }));

function describeClasses(
  project: Project,
  classes: TableClass[],
  rows: number[],
  evidence: RunEvidence | null,
): ClassCounts['classes'] {
  const colours = new Map(listClasses(project).map(({ id, colour }) => [id, colour]));
  return rows.map((row) => {
    const { name, classId } = classes[row];
    if (classId !== null)
      return { name, colour: colours.get(classId) as number, filters: [{ kind: 'assigned', id: classId }] };
    const group = evidence?.groupRows.indexOf(row) as number;
    return {
      name,
      colour: row === evidence?.restRow ? ALARM_COLOUR : group + colours.size,
      filters: [{ kind: 'predicted', group }, { kind: 'unlabelled' }],
    };
  });
}

/** Those of the evidence come first. A class that nothing has is still a row, but takes no part in the correction. */
function classesToCount(project: Project, evidence: RunEvidence | null): TableClass[] {
  const asRow = ({ id, name }: ClassRow): TableClass => ({ name, classId: id });
  const inUse = classesInUse(project, ['label', 'truth']).map(asRow);
  // A group for the rest cannot tell its classes apart, so those have only the images that people gave them.
  if (evidence?.restRow === undefined) for (const each of inUse) evidence?.addClass(each);
  const first = evidence?.classes ?? inUse;
  if (first.length === 0) return [];
  const taken = new Set(first.map(({ classId }) => classId));
  return [
    ...first,
    ...listClasses(project)
      .filter(({ id }) => !taken.has(id))
      .map(asRow),
  ];
}

/** Over all items that are not excluded. A run that only clustered predicts no classes, and counts as none. */
export function countClasses(
  project: Project,
  asked: number | null,
  by: string | string[] | null,
): ClassCounts {
  const run = asked ?? latestRun(project);
  const groupings = readGroupings(project, by);
  const evidence =
    run === null || !taskOf(readRun(project, run)).predictsClasses ? null : new RunEvidence(project, run);
  const classes = classesToCount(project, evidence);
  const deleted = evidence ? deletedRows(evidence) : [];
  const compare = nameOrder(project);
  const shown = [...classes.keys()]
    .filter((row) => !deleted.includes(row))
    .sort((a, b) => compare(classes[a].name, classes[b].name));
  const excluded = excludedIds(project).length;
  if (excluded === itemCount(project))
    throw new UserError('There is nothing to count. Import some images, or bring back excluded ones.');
  if (shown.length === 0)
    throw new UserError('There are no classes to count yet. Give a few labels, and classify.');

  const unit = unitOf(project);
  const { tallies, unseenPlaces } = tallyItems(project, classes, evidence, groupings);
  const undated = undatedWarnings(groupings, tallies, unit);
  const { figures, addsUp } = correctGroups(evidence, unseenPlaces, tallies);
  function rowsOf(tally: Tally): CountRow[] {
    const corrected = correctedCounts(tally, figures.get(tally));
    const counts = unit === 'tile' ? withAreas(tally, corrected) : corrected;
    return shown.map((row) => ({
      group: groupings.length > 0 ? tally.values.join(', ') : null,
      groups: Object.fromEntries(groupings.map(({ key }, i) => [key, tally.values[i]])),
      class: classes[row].name,
      ...counts[row],
    }));
  }
  return {
    run,
    by: groupings.map(({ key }) => key).join() || null,
    groupings,
    classes: describeClasses(project, classes, shown, evidence),
    unit,
    items: sum(tallies.map(({ items }) => items)),
    excluded,
    checks: evidence?.checks.length ?? 0,
    groups: tallies.map(({ items, known }) => ({ items, isKnown: sum(known) === items })),
    addsUp,
    rows: tallies.flatMap(rowsOf),
    warnings: [
      ...countWarnings(project, evidence, tallies, unit),
      ...undated,
      ...(evidence ? [] : caseWarnings(project)),
      ...questionWarnings(project, groupings),
    ],
  };
}

/** Two groupings also get a column each, at the end. */
export function countsCsv({ rows, groupings }: ClassCounts): string {
  const usual = ['group', 'class', 'assigned', 'estimate', 'low', 'high'];
  const keys = groupings.length > 1 ? groupings.map(({ key }) => key) : [];
  const ofArea = rows.some(({ area }) => area) ? ['area_share', 'area_low', 'area_high'] : [];
  const headings = [
    ...usual,
    ...keys.map((key) => escapeFormula(usual.includes(key.toLowerCase()) ? `field_${key}` : key)),
    ...ofArea,
  ];
  const data = rows.map((row) => [
    escapeFormula(row.group ?? ''),
    escapeFormula(row.class),
    row.assigned,
    row.estimate,
    ...row.interval,
    ...keys.map((key) => escapeFormula(row.groups[key])),
    ...(row.area ? [row.area.share, ...row.area.interval].map((share) => Number(share.toFixed(6))) : []),
  ]);
  return `${Papa.unparse([headings, ...data], { newline: '\n' })}\n`;
}
