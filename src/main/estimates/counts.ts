// How many of each class: as assigned, and as corrected for the run's mistakes.

import Papa from 'papaparse';
import { naturalOrder } from '../../api/class-names';
import { ALARM_COLOUR } from '../../api/colours';
import type { ClassCounts, CountRow, Grouping } from '../../api/estimates';
import { escapeFormula } from '../../api/formulas';
import type { Warning } from '../../api/warnings';
import { counted } from '../../api/wording';
import { estimateGroups, estimateTable, type Figure } from '../../model/evaluation/estimates';
import { bestBy, clamp, placesWhere, sum } from '../../model/numeric/arrays';
import { createRandom, type Random } from '../../model/numeric/random';
import { UserError } from '../../model/user-error';
import { classesInUse, listClasses } from '../store/answers/classes';
import { questionOf } from '../store/answers/questions';
import { readGroupings } from '../store/items/groupings';
import { excludedIds, itemCount } from '../store/items/items';
import { summariseRegions } from '../store/items/regions';
import type { Project } from '../store/project/project';
import { latestRun, readRun } from '../store/runs/runs';
import { RunEvidence, type TableClass } from './evidence';
import { runWarnings } from './run-warnings';
import { type Tally, tallyItems } from './tallies';

/** Whole numbers with the same sum, by the largest remainders. */
function apportion(values: number[]): number[] {
  const whole = values.map(Math.floor);
  const order = [...values.keys()].sort((a, b) => (values[b] % 1) - (values[a] % 1));
  for (const i of order.slice(0, Math.round(sum(values)) - sum(whole))) whole[i]++;
  return whole;
}

/** Groups × classes, in whole numbers that add up to each group's size and to each class's count over all groups. */
function wholeEstimates(tallies: Tally[], figures: Figure[][] | null): number[][] {
  const values = tallies.map(({ known, presumed }, g) =>
    known.map((count, c) => count + (figures ? figures[g][c].value : presumed[c])),
  );
  const whole = values.map(apportion);
  const totalsOf = (table: number[][]): number[] => table[0].map((_, c) => sum(table.map((row) => row[c])));
  const wanted = apportion(totalsOf(values));
  const excess = totalsOf(whole).map((total, c) => total - wanted[c]);
  for (const from of excess.keys()) {
    for (; excess[from] > 0; excess[from]--) {
      const to = excess.findIndex((each) => each < 0);
      const roundedUp = (g: number, c: number): number => whole[g][c] - values[g][c];
      const g = bestBy(
        placesWhere(whole.length, (g) => whole[g][from] > tallies[g].known[from]),
        (g) => roundedUp(g, from) - roundedUp(g, to),
      );
      whole[g][from]--;
      whole[g][to]++;
      excess[to]++;
    }
  }
  return whole;
}

/** `figures` are for the unseen items. Where nothing supports a correction they are null, and those items could be anything. */
function correctedCounts(
  tally: Tally,
  estimates: number[],
  figures: Figure[] | null,
): Pick<CountRow, 'assigned' | 'estimate' | 'interval' | 'area'>[] {
  const { assigned, known, unseen, unpredicted, areas, items } = tally;
  return estimates.map((estimate, c) => {
    const [low, high] = figures?.[c].interval ?? [0, sum(unseen)];
    const slack = 1e-6;
    const interval: [number, number] = [
      Math.min(estimate, known[c] + Math.floor(low + slack)),
      Math.max(estimate, known[c] + Math.ceil(high - slack) + unpredicted),
    ];
    if (sum(areas) === 0) return { assigned: assigned[c], estimate, interval };
    // The tiles at an edge add less than the others, and this is what that does to the class's share.
    const edges = areas[c] / sum(areas) - assigned[c] / sum(assigned);
    const shareOf = (count: number): number => clamp(count / items + edges, 0, 1);
    return {
      assigned: assigned[c],
      estimate,
      interval,
      area: {
        share: shareOf(estimate),
        interval: [
          interval[0] === 0 ? 0 : shareOf(interval[0]),
          interval[1] === items ? 1 : shareOf(interval[1]),
        ],
      },
    };
  });
}

/** Groups × classes. Checks of a class that the evidence lacks count as its last, which in an inspection is `unusual`. */
function unseenFigures(
  evidence: RunEvidence,
  unseenPlaces: number[],
  tallies: Tally[],
  random: Random,
): Figure[][] {
  const last = evidence.classes.length - 1;
  const groups = tallies.map(({ unseen, checked }) => ({
    unseen,
    checked: [...checked.slice(0, last), sum(checked.slice(last))],
  }));
  return estimateGroups(estimateTable(evidence.tableFor(unseenPlaces), random), groups, random).map(
    (figures, g) => tallies[g].known.map((_, c) => figures[c] ?? { value: 0, interval: [0, 0] }),
  );
}

function countWarnings(project: Project, evidence: RunEvidence | null, tallies: Tally[]): Warning[] {
  const warnings = evidence ? runWarnings(project, evidence) : [];
  const unpredicted = sum(tallies.map((tally) => tally.unpredicted));
  if (evidence && !evidence.restsOn && tallies.some(({ unseen }) => sum(unseen) > 0)) {
    warnings.push({
      code: 'uncorrected',
      message:
        'Nothing shows yet how often these predictions are wrong, so the counts are not corrected. Do a spot check.',
    });
  }
  if (summariseRegions(project)?.areTiles === false)
    warnings.push({
      code: 'unfound-objects',
      message:
        'These counts do not allow for objects that were never found. Look through the pictures for any that have no outline.',
    });
  if (unpredicted > 0) {
    warnings.push({
      code: 'unpredicted',
      message: `${counted(unpredicted, 'image has', 'images have')} no predicted class, and could be of any. Classify to count them.`,
    });
  }
  return warnings;
}

/** Throws where no item has the period at all. */
function undatedWarnings(groupings: Grouping[], tallies: Tally[]): Warning[] {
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
    const images = counted(sum(without.map(({ items }) => items)), 'image has', 'images have');
    return {
      code: 'undated',
      message: `${images} no ${lacked} in “${field}”. The table counts them apart, and the chart leaves them out.`,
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
  evidence: RunEvidence | null,
): ClassCounts['classes'] {
  const colours = new Map(listClasses(project).map(({ id, colour }) => [id, colour]));
  return classes
    .map(({ name, classId }, row): ClassCounts['classes'][number] => {
      if (classId !== null)
        return { name, colour: colours.get(classId) as number, filters: [{ kind: 'assigned', id: classId }] };
      const group = evidence?.groupRows.indexOf(row) as number;
      return {
        name,
        colour: evidence?.run.inspection ? ALARM_COLOUR : group + colours.size,
        filters: [{ kind: 'predicted', group }, { kind: 'unlabelled' }],
      };
    })
    .sort((a, b) => naturalOrder(a.name, b.name));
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
    run === null || readRun(project, run).settings.cluster ? null : new RunEvidence(project, run);
  const inUse = classesInUse(project, ['label', 'truth']).map(({ id, name }) => ({ name, classId: id }));
  // An inspection cannot tell the kinds of fault apart, so those have only the images that people gave them.
  const kinds = evidence?.run.inspection
    ? inUse.filter((each) => evidence.classes.every(({ classId }) => classId !== each.classId))
    : [];
  for (const each of inUse) if (!kinds.includes(each)) evidence?.addClass(each);
  const classes = evidence ? [...evidence.classes, ...kinds] : inUse;
  if (excludedIds(project).length === itemCount(project))
    throw new UserError('There are no images to count. Import some, or bring back excluded ones.');
  if (classes.length === 0)
    throw new UserError('There are no classes to count yet. Label a few images, and classify.');

  const { tallies, unseenPlaces } = tallyItems(project, classes, evidence, groupings);
  const undated = undatedWarnings(groupings, tallies);
  const random = createRandom(evidence?.run.settings.seed ?? 1);
  const figures = evidence?.restsOn ? unseenFigures(evidence, unseenPlaces, tallies, random) : null;
  const estimates = wholeEstimates(tallies, figures);
  return {
    run,
    by: groupings.map(({ key }) => key).join() || null,
    groupings,
    classes: describeClasses(project, classes, evidence),
    items: sum(tallies.map(({ items }) => items)),
    checks: evidence?.checks.length ?? 0,
    rows: tallies.flatMap((tally, g) =>
      correctedCounts(tally, estimates[g], figures?.[g] ?? null)
        .map((counts, c) => ({
          group: groupings.length > 0 ? tally.values.join(', ') : null,
          groups: Object.fromEntries(groupings.map(({ key }, i) => [key, tally.values[i]])),
          class: classes[c].name,
          ...counts,
        }))
        .sort((a, b) => naturalOrder(a.class, b.class)),
    ),
    warnings: [
      ...countWarnings(project, evidence, tallies),
      ...undated,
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
