// The pieces of which the report is written. Users' text stays text.

import { type Figure, svgText } from '../../../api/figures/drawing';

export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | null | undefined | Content[];

function written(content: Content): string {
  if (Array.isArray(content)) return content.map(written).join('');
  if (content instanceof Markup) return content.text;
  return String(content === false ? '' : (content ?? '')).replace(
    /[&<>"']/g,
    (letter) => `&#${letter.charCodeAt(0)};`,
  );
}

/** Escapes all that is put in, unless it came from `html` too. */
export const html = (parts: TemplateStringsArray, ...contents: Content[]): Markup =>
  new Markup(parts.map((part, i) => part + written(contents[i])).join(''));

/** The first `left` columns hold words. */
export const tableOf = ([headings, ...rows]: (string | Markup[])[][], left = 1): Markup =>
  html`<div class="wide"><table><tr>${headings.map((heading, i) => html`<th class="${i < left && 'left'}">${heading}</th>`)}</tr>
${rows.map((row) => html`<tr>${row.map((cell, i) => html`<td class="${i < left && 'left'}">${cell}</td>`)}</tr>`)}</table></div>`;

export const drawn = (figure: Figure): Markup =>
  html`<div class="wide drawing">${new Markup(svgText(figure))}</div>`;
