import { basename } from 'node:path';
import { groundOf, settingRows } from '../../../api/run-wording';
import type { Evaluation, Run } from '../../../api/runs';
import { counted, number, percent, percentOrDash } from '../../../api/wording';
import { FAMILY_TITLES } from '../../../model/mixture/families/titles';
import { sum } from '../../../model/numeric/arrays';
import { typicalItems } from '../../review/inspection';
import { readCopy } from '../../store/items';
import { PROJECT_EXTENSION, type Project } from '../../store/project';
import { readArrays } from '../../store/runs';
import { dataUrl, thumbnailOf } from '../../store/thumbnails';

class Markup {
  constructor(readonly text: string) {}
}

type Content = Markup | string | number | null | Content[];

function written(content: Content): string {
  if (Array.isArray(content)) return content.map(written).join('');
  return content instanceof Markup
    ? content.text
    : String(content ?? '').replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`);
}

/** Escapes all that is put in, unless it came from `html` too. */
const html = (parts: TemplateStringsArray, ...contents: Content[]): Markup =>
  new Markup(parts.map((part, i) => part + written(contents[i] ?? null)).join(''));

const STYLE = new Markup(`
body { font: 15px/1.55 system-ui, sans-serif; color: #1c1d21; max-width: 60rem; margin: 3rem auto; padding: 0 1.5rem }
h1 { margin-bottom: 0; overflow-wrap: anywhere } h2 { font-size: 1.1rem; margin-top: 2.5rem } .quiet { color: #5d616b }
.headline { font-size: 2.2rem; font-weight: 600; margin: 1.5rem 0 0 } .wide { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .3rem .8rem; text-align: right; border-bottom: 1px solid #e4e5e9 } th { font-weight: 500 } th:first-child, .left { text-align: left }
img { width: 52px; height: 52px; object-fit: contain; margin-right: 4px; border-radius: 4px; vertical-align: middle; image-rendering: pixelated }
figure { display: inline-block; margin: 0 1rem 1rem 0; font-size: 12px; width: 8rem; vertical-align: top; overflow-wrap: anywhere }`);

const MISTAKES = 24;

function scoreSection(evaluation: Evaluation): Markup {
  const {
    accuracy,
    interval,
    balancedAccuracy,
    misclassificationRate,
    ari,
    classes,
    predicted,
    confusion,
    matches,
    precision,
    recall,
  } = evaluation;
  const cell = (count: number, row: number, col: number): Markup =>
    html`<td style="background: rgba(${col === matches[row] ? '79, 91, 213' : '217, 98, 43'}, ${((0.45 * count) / (sum(confusion[row]) || 1)).toFixed(3)})">${count}</td>`;
  return html`<p class="headline">${percent(accuracy)} accuracy</p>
<p class="quiet">95% interval ${percent(interval[0])} to ${percent(interval[1])}; ${groundOf(evaluation)}. Balanced accuracy ${percent(balancedAccuracy)}, misclassification rate ${percent(misclassificationRate)}, ARI ${ari.toFixed(3)}.</p>
<h2>Confusion matrix</h2>
<div class="wide"><table><tr><th>Actual \\ predicted</th>${predicted.map((name) => html`<th>${name}</th>`)}<th>Precision</th><th>Recall</th></tr>
${confusion.map((counts, row) => html`<tr><th>${classes[row]}</th>${counts.map((count, col) => cell(count, row, col))}<td>${percentOrDash(precision[row])}</td><td>${percentOrDash(recall[row])}</td></tr>`)}</table></div>`;
}

function methods({
  settings,
  family,
  items,
  labelled,
  iterations,
  converged,
  candidates,
  calibrated,
  explanation,
  evaluation,
}: Run): string {
  return [
    `${counted(items, 'item')} were ${settings.cluster ? 'clustered' : `classified from ${counted(labelled, 'label')}`} in Skewmix with a finite mixture of matrix variate distributions (${FAMILY_TITLES[family]}; Gallaugher and McNicholas, “Finite Mixtures of Skewed Matrix Variate Distributions”).`,
    explanation,
    `The ECM algorithm, with seed ${settings.seed}, ${converged ? 'converged in' : 'was stopped after'} ${counted(iterations, 'iteration')}.`,
    candidates.length > 1 && `The model was chosen from ${candidates.length} by ${settings.criterion.toUpperCase()}.`,
    calibrated
      ? `Probabilities were calibrated by ${settings.folds}-fold cross-validation.`
      : 'Probabilities are not calibrated.',
    evaluation && `The score is ${groundOf(evaluation)}, with a Wilson interval.`,
  ]
    .filter(Boolean)
    .join(' ');
}

export function reportHtml(project: Project, run: Run): string {
  const { evaluation, predicts } = run;
  const title = basename(project.file, PROJECT_EXTENSION);
  const image = (id: number, alt: string): Markup =>
    html`<img alt="${alt}" src="${dataUrl(thumbnailOf(readCopy(project, id)))}">`;
  const typical = typicalItems(project, run.run, 'predicted', predicts.length);
  const { ids, scoredActual, scoredPredicted } = readArrays(project, run.run);
  const wrong = [...ids.keys()].filter(
    (at) => scoredActual[at] >= 0 && scoredPredicted[at] !== evaluation?.matches[scoredActual[at]],
  );
  const mistakes = wrong
    .filter((_, i) => i % Math.ceil(wrong.length / MISTAKES) === 0)
    .map(
      (at) =>
        html`<figure>${image(ids[at], 'A mistake')}<figcaption>${evaluation?.classes[scoredActual[at]] ?? null}, taken for ${evaluation?.predicted[scoredPredicted[at]] ?? null}</figcaption></figure>`,
    );
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>${title}: Skewmix report</title><style>${STYLE}</style></head><body><main>
<h1>${title}</h1><p class="quiet">Run ${run.run}${run.name && `, “${run.name}”`} · ${run.createdAt.slice(0, 10)} · ${counted(run.items, 'item')}</p>
${evaluation ? scoreSection(evaluation) : html`<p>This run has nothing to be scored against.</p>`}
${[...run.advice, ...run.notes].map((note) => html`<p class="quiet">${note}</p>`)}
<h2>Typical items</h2>
<div class="wide"><table>${predicts.map(({ name, size }, group) => html`<tr><th>${name}</th><td>${number(size)}</td><td class="left">${typical[group].map((id) => image(id, name))}</td></tr>`)}</table></div>
${mistakes.length > 0 ? html`<h2>Some mistakes</h2>${mistakes}` : null}
<h2>Settings</h2><table>${settingRows(run).map(([name, value]) => html`<tr><th>${name}</th><td class="left">${value}</td></tr>`)}</table>
<h2>Methods</h2><p>${methods(run)}</p>
</main></body></html>
`.text;
}
