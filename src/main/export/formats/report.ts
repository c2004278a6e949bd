// One page that stands alone: it has no script, and its images are inside it.

import { posix } from 'node:path';
import { version } from '../../../../package.json';
import { countColumns, countsBasis, headline, SMALL_GROUPS_NOTE } from '../../../api/estimate-wording';
import { type ClassCounts, groupingTitle, groupTitle } from '../../../api/estimates';
import { confusionFigure } from '../../../api/figures/confusion';
import { countsFigure } from '../../../api/figures/counts';
import { gradesText, orderText, placesInOrder } from '../../../api/grades';
import { agreementText } from '../../../api/questions';
import { candidateTable, criterionHelp, evaluationText } from '../../../api/run-wording';
import type { Run, ScoredRun } from '../../../api/runs';
import type { Evaluation } from '../../../api/scores';
import { taskOf } from '../../../api/tasks';
import { number } from '../../../api/wording';
import { placesWhere } from '../../../model/numeric/arrays';
import { measureAgreement } from '../../estimates/agreement';
import { countClasses } from '../../estimates/counts';
import { dataUrl } from '../../formats/thumbnails';
import { thumbnailer } from '../../review/item-curves';
import { fairTest } from '../../scores/fair-test';
import { matrixOf } from '../../scores/run-matrix';
import { hasColleagues } from '../../store/answers/authors';
import { classOrder } from '../../store/answers/classes';
import { listQuestions, questionOf } from '../../store/answers/questions';
import { excludedIds, itemCount, itemPaths } from '../../store/items/items';
import { nounIn } from '../../store/items/unit';
import type { Project } from '../../store/project/project';
import { projectName } from '../../store/project/project-files';
import { readArrays, readModel } from '../../store/runs/runs';
import { typicalItems } from '../../store/runs/typical-items';
import { backEndOf } from '../../tasks';
import { scoreRun } from '../../tasks/score-run';
import { writeWhole } from '../destination';
import { staleWarnings } from '../staleness';
import { type ExportFormat, type ExportRequest, requireRun } from './format';
import { type Content, drawn, html, Markup, tableOf } from './markup';
import { judgingSections } from './report-judging';
import { weakSpotsSection } from './report-weak-spots';

const STYLE = new Markup(`
body { font: 15px/1.55 system-ui, sans-serif; color: #1c1d21; background: #fff; max-width: 60rem; margin: 3rem auto; padding: 0 1.5rem }
h1 { margin-bottom: 0; overflow-wrap: anywhere } h2 { font-size: 1.1rem; margin: 2.5rem 0 .5rem } p { margin: .4rem 0 } .quiet { color: #5d616b }
.headline { font-size: 1.9rem; font-weight: 600; margin: 1.5rem 0 0 } .wide { overflow-x: auto }
.warning { color: #8a4b00; background: #fdf3e2; padding: .5rem .8rem; border-radius: 6px; margin: .8rem 0 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums } .drawing { margin: .5rem -20px } svg { max-width: 100%; height: auto }
th, td { padding: .3rem .8rem; text-align: right; border-bottom: 1px solid #e4e5e9 } th { font-weight: 500 } th:first-child, .left { text-align: left }
img { width: 52px; height: 52px; object-fit: contain; margin-right: 4px; border-radius: 4px; vertical-align: middle }
figure { display: inline-block; margin: .5rem 1rem .5rem 0; font-size: 12px; width: 8.5rem; vertical-align: top; overflow-wrap: anywhere }
figure img { width: 96px; height: 96px; margin-bottom: 4px }`);

/** Four rows of them on the page. */
const MISTAKES = 24;

const image = (project: Project, id: number, alt: string): Markup =>
  html`<img alt="${alt}" src="${dataUrl(thumbnailer(project)(id))}">`;

function countsSection(counts: ClassCounts): Markup {
  const { groupings, rows, addsUp } = counts;
  const columns = countColumns(counts);
  const lines = rows.map(({ groups, class: name }, row) => [
    ...groupings.map((grouping) => groupTitle(grouping, groups[grouping.key])),
    name,
    ...columns.map(({ cell }) => cell(row)),
  ]);
  const headings = [...groupings.map(groupingTitle), 'Class', ...columns.map(({ heading }) => heading)];
  const by = groupings.map(groupingTitle).join(' and ');
  const note = by ? !addsUp && SMALL_GROUPS_NOTE : countsBasis(counts);
  return html`<h2>Counts${by && ` by ${by}`}</h2>${note && html`<p class="quiet">${note}</p>`}
${drawn(countsFigure(counts, {}))}${tableOf([headings, ...lines], 1 + groupings.length)}`;
}

function typicalSection(project: Project, { run, predicts, task }: Run): Markup {
  const { predictsClasses } = taskOf({ task });
  const noun = nounIn(project);
  const typical = typicalItems(project, run, 'predicted', predicts.length);
  const sizes = predicts.map(() => 0);
  for (const group of readArrays(project, run).predicted) sizes[group]++;
  const names = predicts.map(({ name }) => name);
  const rows = placesInOrder(names, classOrder(project)).map((group) => [
    predictsClasses ? names[group] : `${names[group]} (${noun.count(sizes[group])})`,
    typical[group].map((id) => image(project, id, names[group])),
  ]);
  return html`<h2>Typical ${noun.many}</h2>${tableOf([[predictsClasses ? 'Predicted as' : 'Group', ''], ...rows], 2)}`;
}

const confusionSection = (evaluation: Evaluation, predictsClasses: boolean): Markup =>
  html`<h2>The test</h2><p class="quiet">${evaluationText(evaluation, predictsClasses)}</p>
${drawn(confusionFigure(evaluation, 'Confusion matrix'))}`;

function mistakesSection(project: Project, run: number): Markup | null {
  const test = fairTest(project, run);
  const matrix = matrixOf(project, test);
  if (!matrix) return null;
  const { evaluation, places, rows, columns } = matrix;
  const { classes, predicted, matches } = evaluation;
  const idOf = (mistake: number): number => test.arrays.ids[places[mistake]];
  const wrong = placesWhere(places.length, (i) => columns[i] !== matches[rows[i]]);
  if (wrong.length === 0) return null;
  const count = Math.min(MISTAKES, wrong.length);
  const shown = Array.from({ length: count }, (_, i) => wrong[Math.floor((i * wrong.length) / count)]);
  const paths = itemPaths(project, shown.map(idOf));
  const figures = shown.map(
    (at, i) =>
      html`<figure title="${paths[i]}">${image(project, idOf(at), paths[i])}<figcaption>${classes[rows[at]]}, taken for ${predicted[columns[at]]}<br><span class="quiet">${posix.basename(paths[i])}</span></figcaption></figure>`,
  );
  return html`<h2>${count < wrong.length ? `${count} of the ${number(wrong.length)} mistakes` : 'Mistakes'}</h2>${figures}`;
}

function modelsSection(run: Run): Markup | false {
  const table = candidateTable(run);
  return (
    table.length > 0 &&
    html`<h2>Models fitted</h2><p class="quiet">${criterionHelp(run.settings.criterion)}</p>${tableOf(table)}`
  );
}

/** Of all the items, and then by the chosen fields. Clusters are not classes, and are not counted. */
function countsOf(project: Project, { run, task }: Run, by: ExportRequest['by']): ClassCounts[] {
  if (!taskOf({ task }).predictsClasses || excludedIds(project).length === itemCount(project)) return [];
  return (by?.length ? [null, by] : [null]).map((each) => countClasses(project, run, each));
}

function methodParagraphs(project: Project, run: ScoredRun): string[] {
  if (run.origin === 'table') return [run.explanation];
  if (run.origin !== 'fitted')
    return [`${run.explanation} The report of the run that made the model says how it was fitted.`];
  return backEndOf(run)
    .methods(run, readModel(project, run.run))
    .map((sentences) => sentences.filter(Boolean).join(' '));
}

function reportHtml(project: Project, run: ScoredRun, by: ExportRequest['by'], weakSpots: Content): string {
  const { evaluation } = run;
  const task = taskOf(run);
  const name =
    projectName(project.file) + (listQuestions(project).length > 1 ? `: ${questionOf(project).name}` : '');

  const { title, basis } = headline(run);
  const counts = countsOf(project, run, by);
  const warnings = [
    ...staleWarnings(project, run.run),
    ...run.warnings,
    ...counts.flatMap((each) => each.warnings),
  ];
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>${name}: Skewmix report</title><style>${STYLE}</style></head><body><main>
<h1>${name}</h1><p class="quiet">Run ${run.run}${run.name && `, “${run.name}”`} · ${run.createdAt.slice(0, 10)} · predictions for ${nounIn(project).count(readArrays(project, run.run).ids.length)}</p>
<p class="headline">${title}</p><p class="quiet">${basis}</p>
${evaluation?.graded && html`<p>The grades are ${orderText(evaluation.graded.order)}. ${gradesText(evaluation)}</p>`}
${hasColleagues(project) && html`<p class="quiet">${agreementText(measureAgreement(project))}</p>`}
${task.sentences(run).map((sentence) => html`<p>${sentence}</p>`)}
${[...new Set(warnings.map(({ message }) => message))].map((message) => html`<p class="warning">${message}</p>`)}
${run.advice.map((advice) => html`<p>${advice}</p>`)}
${counts.map(countsSection)}
${typicalSection(project, run)}
${evaluation && [confusionSection(evaluation, task.predictsClasses), mistakesSection(project, run.run)]}
${judgingSections(project, run, by)}
${weakSpots}
${modelsSection(run)}
<h2>Settings</h2><table>${task.settingRows(run).map(([setting, value]) => html`<tr><th>${setting}</th><td class="left">${value}</td></tr>`)}</table>
<h2>Methods</h2>${methodParagraphs(project, run).map((paragraph) => html`<p>${paragraph}</p>`)}
${run.search?.chosen.notes.map((note) => html`<p class="quiet">${note}</p>`)}
<p class="quiet">Written by Skewmix ${version}.</p>
</main></body></html>
`.text;
}

export const report: ExportFormat = {
  name: 'report',
  title: 'Report',
  ending: '-report.html',
  needs: 'run',
  canBeByCase: true,
  shows: 'predictions',
  async write(request) {
    const { project, job, out, by } = request;
    const run = scoreRun(project, requireRun(request, 'report').run);
    return writeWhole(
      out,
      [reportHtml(project, run, by, await weakSpotsSection(project, job, run))],
      job.signal,
    );
  },
};
