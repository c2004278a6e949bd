// One page that stands alone: it has no script, and its images are inside it.
import { posix } from 'node:path';
import { headline } from '../../../api/estimate-wording';
import { groundOf, settingRows } from '../../../api/run-wording';
import type { Evaluation, Run } from '../../../api/runs';
import { counted, number, percent, percentOrDash } from '../../../api/wording';
import { FAMILY_TITLES } from '../../../model/mixture/families/titles';
import { sum } from '../../../model/numeric/arrays';
import { estimateRun } from '../../estimates/run-estimate';
import { dataUrl, thumbnailOf } from '../../formats/thumbnails';
import { itemPaths, readCopy } from '../../store/items/items';
import type { Project } from '../../store/project/project';
import { projectName } from '../../store/project/project-files';
import { readArrays, readModel } from '../../store/runs/runs';
import { typicalItems } from '../../store/runs/typical-items';
import { writeWhole } from '../destination';
import { html, Markup } from '../html';
import { methodParagraphs } from '../methods';
import { staleWarnings } from '../staleness';
import { type ExportFormat, requireRun } from './format';

const STYLE = new Markup(`
body { font: 15px/1.55 system-ui, sans-serif; color: #1c1d21; background: #fff; max-width: 60rem; margin: 3rem auto; padding: 0 1.5rem }
h1 { margin-bottom: 0; overflow-wrap: anywhere } h2 { font-size: 1.1rem; margin: 2.5rem 0 .5rem } p { margin: .4rem 0 } .quiet { color: #5d616b }
.headline { font-size: 1.9rem; font-weight: 600; margin: 1.5rem 0 0 } .wide { overflow-x: auto }
.warning { color: #8a4b00; background: #fdf3e2; padding: .5rem .8rem; border-radius: 6px; margin: .8rem 0 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums } .chosen, .chosen th { font-weight: 650 }
th, td { padding: .3rem .8rem; text-align: right; border-bottom: 1px solid #e4e5e9 } th { font-weight: 500 } th:first-child, .left { text-align: left }
img { width: 52px; height: 52px; object-fit: contain; margin-right: 4px; border-radius: 4px; vertical-align: middle }
figure { display: inline-block; margin: .5rem 1rem .5rem 0; font-size: 12px; width: 8.5rem; vertical-align: top; overflow-wrap: anywhere }
figure img { width: 96px; height: 96px; margin-bottom: 4px }`);

/** Four rows of them on the page. */
const MISTAKES = 24;
const [RIGHT_RGB, WRONG_RGB] = ['79, 91, 213', '217, 98, 43'];
/** Any darker, and a cell's number is hard to read. */
const DARKEST_CELL = 0.45;

const image = (project: Project, id: number, alt: string): Markup =>
  html`<img alt="${alt}" src="${dataUrl(thumbnailOf(readCopy(project, id)))}">`;

function classesSection(project: Project, { run, predicts }: Run): Markup {
  const typical = typicalItems(project, run, 'predicted', predicts.length);
  const sizes = predicts.map(() => 0);
  for (const group of readArrays(project, run).predicted) sizes[group]++;
  const rows = predicts.map(
    ({ name }, group) =>
      html`<tr><th>${name}</th><td>${number(sizes[group])}</td><td class="left">${typical[group].map((id) => image(project, id, name))}</td></tr>`,
  );
  return html`<h2>What was predicted</h2>
<div class="wide"><table><tr><th>Predicted as</th><th>Items</th><th class="left">Typical items</th></tr>${rows}</table></div>`;
}

function confusionSection(evaluation: Evaluation): Markup {
  const { accuracy, interval, balancedAccuracy, misclassificationRate, ari } = evaluation;
  const { classes, predicted, confusion, matches, precision, recall } = evaluation;
  const rows = confusion.map((counts, row) => {
    const total = sum(counts) || 1;
    const cells = counts.map(
      (count, col) =>
        html`<td style="background: rgba(${col === matches[row] ? RIGHT_RGB : WRONG_RGB}, ${((DARKEST_CELL * count) / total).toFixed(3)})">${count}</td>`,
    );
    return html`<tr><th>${classes[row]}</th>${cells}<td>${percentOrDash(precision[row])}</td><td>${percentOrDash(recall[row])}</td></tr>`;
  });
  return html`<h2>Confusion matrix</h2>
<p class="quiet">${percent(accuracy)} accuracy (95% interval ${percent(interval[0])} to ${percent(interval[1])}), ${groundOf(evaluation)}. Balanced accuracy ${percent(balancedAccuracy)}, misclassification rate ${percent(misclassificationRate)}, ARI ${ari.toFixed(3)}.</p>
<div class="wide"><table><tr><th>Actual \\ predicted</th>${predicted.map((name) => html`<th>${name}</th>`)}<th>Precision</th><th>Recall</th></tr>
${rows}</table></div>`;
}

function mistakesSection(project: Project, run: number, { classes, predicted, matches }: Evaluation): Markup | null {
  const { ids, scoredActual, scoredPredicted } = readArrays(project, run);
  const wrong: number[] = [];
  for (let at = 0; at < ids.length; at++)
    if (scoredActual[at] >= 0 && scoredPredicted[at] !== matches[scoredActual[at]]) wrong.push(at);
  if (wrong.length === 0) return null;
  const count = Math.min(MISTAKES, wrong.length);
  const shown = Array.from({ length: count }, (_, i) => wrong[Math.floor((i * wrong.length) / count)]);
  const paths = itemPaths(
    project,
    shown.map((at) => ids[at]),
  );
  const figures = shown.map(
    (at, i) =>
      html`<figure title="${paths[i]}">${image(project, ids[at], paths[i])}<figcaption>${classes[scoredActual[at]]}, taken for ${predicted[scoredPredicted[at]]}<br><span class="quiet">${posix.basename(paths[i])}</span></figcaption></figure>`,
  );
  return html`<h2>${count < wrong.length ? `${count} of the ${number(wrong.length)} mistakes` : 'Mistakes'}</h2>${figures}`;
}

function familiesSection(run: Run): Markup {
  const rows = run.candidates.map((candidate) => {
    const { family, groups, logLikelihood, bic, icl, iterations, converged, evaluation } = candidate;
    const isChosen = family === run.family && groups === run.groups && bic === run.bic;
    const figures = [
      groups,
      ...[logLikelihood, bic, icl].map((value) => number(Math.round(value))),
      converged ? iterations : `${iterations}, stopped`,
      percentOrDash(evaluation?.accuracy),
    ];
    return html`<tr class="${isChosen && 'chosen'}"><th>${FAMILY_TITLES[family]}${isChosen && run.candidates.length > 1 && ' (chosen)'}</th>${figures.map((figure) => html`<td>${figure}</td>`)}</tr>`;
  });
  const headings = ['Family', 'Groups', 'Log-likelihood', 'BIC', 'ICL', 'Iterations', 'Accuracy'];
  return html`<h2>Families</h2><p class="quiet">Each model that was fitted. A larger BIC or ICL is better.</p>
<div class="wide"><table><tr>${headings.map((heading) => html`<th>${heading}</th>`)}</tr>${rows}</table></div>`;
}

function reportHtml(project: Project, run: Run): string {
  const { evaluation } = run;
  const name = projectName(project.file);
  const estimate = estimateRun(project, run.run);
  const { title, basis } = headline(estimate);
  const warnings = [...staleWarnings(project, run.run), ...estimate.warnings];
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>${name}: Skewmix report</title><style>${STYLE}</style></head><body><main>
<h1>${name}</h1><p class="quiet">Run ${run.run}${run.name && `, “${run.name}”`} · ${run.createdAt.slice(0, 10)} · predictions for ${counted(readArrays(project, run.run).ids.length, 'item')}</p>
<p class="headline">${title}</p><p class="quiet">${basis}</p>
${warnings.map(({ message }) => html`<p class="warning">${message}</p>`)}
${estimate.advice.map((advice) => html`<p>${advice}</p>`)}
${classesSection(project, run)}
${evaluation && [confusionSection(evaluation), mistakesSection(project, run.run, evaluation)]}
${run.candidates.length > 0 && familiesSection(run)}
<h2>Settings</h2><table>${settingRows(run).map(([setting, value]) => html`<tr><th>${setting}</th><td class="left">${value}</td></tr>`)}</table>
<h2>Methods</h2>${methodParagraphs(run, readModel(project, run.run), estimate).map((paragraph) => html`<p>${paragraph}</p>`)}
${run.notes.map((note) => html`<p class="quiet">${note}</p>`)}
</main></body></html>
`.text;
}

export const report: ExportFormat = {
  name: 'report',
  title: 'Report',
  ending: '-report.html',
  needs: 'run',
  shows: 'predictions',
  write: (request) => writeWhole(request.out, [reportHtml(request.project, requireRun(request, 'report'))], request.job.signal),
};
