// The parts of the report that say where a run fails.

import { groupingTitle } from '../../../api/estimates';
import { calibrationPlot, classPlots } from '../../../api/figures/judging';
import { lineFigure } from '../../../api/figures/lines';
import { byOrder } from '../../../api/grades';
import {
  areaText,
  calibrationText,
  comparisonText,
  sliceTable,
  thresholdRows,
  thresholdText,
} from '../../../api/judging-wording';
import { hasProbabilities, type Run, restGroupOf, type ScoredRun } from '../../../api/runs';
import { taskOf } from '../../../api/tasks';
import type { ThresholdPart } from '../../../api/tasks/classify/kept-threshold';
import { counted, number, percentOrDash } from '../../../api/wording';
import { bestBy, placesWhere } from '../../../model/numeric/arrays';
import { calibrationOf } from '../../scores/calibration';
import { groupsToday } from '../../scores/confusion';
import { compareRuns } from '../../scores/paired-items';
import { slicesOf, unevenFields } from '../../scores/slices';
import { classCurves, versusRest } from '../../scores/versus-rest';
import { classOrder } from '../../store/answers/classes';
import { readGroupings } from '../../store/items/groupings';
import { unitOf } from '../../store/items/unit';
import type { Project } from '../../store/project/project';
import { listRuns } from '../../store/runs/runs';
import type { ExportRequest } from './format';
import { type Content, drawn, html, tableOf } from './markup';

const COLOURS = { line: '#4f5bd5', quiet: '#5d616b' };
/** Each class takes a pass over the tested items, and a row of the page. */
const MOST_CLASSES = 30;
const MOST_SLICES = 50;

/** The classes with the lowest recall, where there are too many for all. */
function groupsShown(project: Project, run: ScoredRun): number[] {
  const groups = groupsToday(project, run);
  const recallOf = (group: number): number =>
    run.evaluation?.recall[run.evaluation.classes.indexOf(groups[group].name)] ?? 1;
  return placesWhere(groups.length, (group) => {
    const { classId } = groups[group];
    return classId !== null && groups.findIndex((each) => each.classId === classId) === group;
  })
    .sort((a, b) => recallOf(a) - recallOf(b))
    .slice(0, MOST_CLASSES);
}

/** Curves are drawn for the class with a kept threshold, or else for the one that is hardest to tell from the rest. */
function classesSection(project: Project, run: ScoredRun & ThresholdPart, orWorse: boolean): Content {
  const { keptThreshold } = run;
  const kept = Boolean(keptThreshold?.orWorse) === orWorse ? keptThreshold?.groups[0] : undefined;
  const order = classOrder(project);
  const names = groupsToday(project, run).map(({ name }) => name);
  const compare = byOrder(order);
  const classes = [...new Set([kept ?? [], groupsShown(project, run)].flat())]
    .filter((group) => !orWorse || order.indexOf(names[group]) > 0)
    .map((group) => ({ group, figures: versusRest(project, { run: run.run, group, orWorse }) }))
    .flatMap(({ group, figures }) => (figures.auc === null ? [] : { group, figures, auc: figures.auc }))
    .sort((a, b) => compare(names[a.group], names[b.group]) || a.auc - b.auc);
  if (classes.length === 0) return null;
  const headings = ['Class', 'Tested', 'Area under the ROC curve', 'Probably', 'Average precision'];
  const rows = classes.map(({ figures, auc }) => [
    figures.class,
    number(figures.positives),
    auc.toFixed(3),
    figures.aucInterval?.map((bound) => bound.toFixed(3)).join(' to ') ?? '',
    figures.averagePrecision?.toFixed(3) ?? '',
    ...(orWorse ? [percentOrDash(figures.recall), percentOrDash(figures.specificity)] : []),
  ]);
  const { group, figures } =
    classes.find((each) => each.group === kept) ?? bestBy(classes, ({ auc }) => -auc);
  const plots = classPlots(figures, classCurves(project, run.run, group, orWorse).outline, COLOURS);
  return html`<h2>${orWorse ? 'Each grade or worse' : 'Each class against the rest'}</h2>
${run.predicts.length > MOST_CLASSES && html`<p class="quiet">These are the classes with the lowest recall.</p>`}
${orWorse && html`<p class="quiet">Sensitivity and specificity are at a probability of 0.5${kept !== undefined && ', or at the kept threshold'}.</p>`}
${tableOf([orWorse ? [...headings, 'Sensitivity', 'Specificity'] : headings, ...rows])}
<h2>“${figures.class}” against the rest</h2><p class="quiet">${areaText(figures, unitOf(project))}</p>
${plots.map((plot) => drawn(lineFigure(plot)))}
${tableOf([[`From ${thresholdText(figures.threshold as number)} up`, '', 'Probably', ''], ...thresholdRows(figures)], 4)}`;
}

function calibrationSection(project: Project, run: number): Content {
  const found = calibrationOf(project, run);
  return (
    found &&
    html`<h2>The confidences</h2><p class="quiet">${calibrationText(found, unitOf(project))}</p>${drawn(lineFigure(calibrationPlot(found, COLOURS)))}`
  );
}

/** By the fields that the counts are by, and any in which a value is clearly worse. */
function fieldSections(project: Project, run: number, by: ExportRequest['by']): Content {
  const asked = readGroupings(project, by ?? null).map(({ key }) => slicesOf(project, run, key));
  const uneven = unevenFields(project, run).filter((each) => asked.every(({ by }) => by.key !== each.by.key));
  return [...asked, ...uneven].map(({ by, slices }) => {
    const hidden = slices.length - MOST_SLICES;
    return html`<h2>Accuracy by ${groupingTitle(by)}</h2>${tableOf(sliceTable({ by, slices: slices.slice(0, MOST_SLICES) }))}
${hidden > 0 && html`<p class="quiet">The table leaves out ${counted(hidden, 'more value')}.</p>`}`;
  });
}

function comparisonSection(project: Project, { run, task }: Run): Content {
  const before = listRuns(project).find((each) => each.run < run && each.task === task);
  const comparison = before && compareRuns(project, run, before.run);
  if (!comparison?.tested) return null;
  return html`<h2>Against run ${comparison.against}${before?.name && `, “${before.name}”`}</h2><p>${comparisonText(comparison, unitOf(project))}</p>`;
}

export function judgingSections(project: Project, run: ScoredRun, by: ExportRequest['by']): Content {
  if (!run.evaluation || !taskOf(run).predictsClasses) return null;
  // Those of a run with a group for the rest only order its images.
  const showsProbabilities = hasProbabilities(run) && restGroupOf(run) < 0;
  return [
    showsProbabilities && [
      classesSection(project, run, true),
      classesSection(project, run, false),
      calibrationSection(project, run.run),
    ],
    fieldSections(project, run.run, by),
    comparisonSection(project, run),
  ];
}
