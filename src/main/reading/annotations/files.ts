// Finds annotation files, and reads each by the format that it turns out to have.

import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { XMLParser } from 'fast-xml-parser';
import { LIMITS } from '../../../api/limits';
import { readingsOf } from '../tables/formats';
import { textOf } from '../text';
import { walk } from '../walk';
import { DOCUMENT_FORMATS } from './documents';
import type { AnnotatedPicture } from './format';
import { readBoxTable, yolo } from './lines';

const FORMATS = [...DOCUMENT_FORMATS, yolo];
/** A title and some notes may stand above a table's headings. */
const ROWS_TO_HEADER = 20;

export const mayHoldAnnotations = (file: string): boolean =>
  /\.(json|xml|txt|csv|tsv|xlsx|parquet)$/i.test(file);
export const mayBeMask = (file: string): boolean => /\.(png|tiff?|gif)$/i.test(file);

const xml = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '', parseTagValue: false });

function parsed(text: string): unknown {
  const start = /\S/.exec(text)?.[0];
  try {
    return start === '<' ? xml.parse(text) : start === '{' || start === '[' ? JSON.parse(text) : undefined;
  } catch {
    throw new Error(`it is not valid ${start === '<' ? 'XML' : 'JSON'}`);
  }
}

/** Null for a file that holds no annotations. Failures are clauses. */
export async function readAnnotations(
  file: string,
  bytes: Buffer,
  note: (clause: string) => void,
): Promise<{ format: string; pictures: AnnotatedPicture[] } | null> {
  if (!/\.(xlsx|parquet)$/i.test(file)) {
    const text = textOf(bytes);
    const given = { file, text, data: parsed(text) };
    for (const { title, read } of FORMATS) {
      const pictures = read(given, note);
      if (pictures) return { format: title, pictures };
    }
  }
  for (const reading of await readingsOf(bytes, file).catch(() => [])) {
    const top = reading.rows(ROWS_TO_HEADER);
    const at = top.findIndex((row) => readBoxTable(row, [], () => {}));
    const pictures = at >= 0 && readBoxTable(top[at], reading.rows().slice(at + 1), note);
    if (pictures) return { format: 'a table', pictures };
  }
  return null;
}

export function annotationBytes(file: string): Buffer {
  if (statSync(file).size > LIMITS.tableBytes)
    throw new Error(`it is larger than the limit of ${LIMITS.tableBytes / 1e6} MB`);
  return readFileSync(file);
}

export async function* filesAt(location: string, signal: AbortSignal): AsyncGenerator<string> {
  if (statSync(location).isFile()) yield location;
  else
    for await (const found of walk(location, signal))
      if (!('reason' in found) && !found.entry) yield join(location, found.below);
}

/** A folder's annotations are looked for among this many of its documents, and this many of its files. */
const LOOKED_AT = { documents: 20, files: 20_000 };

/** The first of these folders that holds annotations, with the classes in the first of its files. */
export async function annotationsIn(
  folders: string[],
  signal: AbortSignal,
): Promise<{ from: string; format: string; classes: string[] } | null> {
  const left = { ...LOOKED_AT };
  for (const location of folders.slice(-LOOKED_AT.documents)) {
    if (!statSync(location, { throwIfNoEntry: false })?.isDirectory()) continue;
    for await (const file of filesAt(location, signal)) {
      if (left.files-- <= 0 || left.documents <= 0) return null;
      if (/[/\\]masks?[/\\]/i.test(file.slice(location.length)) && mayBeMask(file))
        return { from: location, format: 'masks', classes: [] };
      if (!mayHoldAnnotations(file)) continue;
      left.documents--;
      const found = await Promise.resolve()
        .then(() => readAnnotations(file, annotationBytes(file), () => {}))
        .catch(() => null);
      const annotations = found?.pictures.flatMap((picture) => picture.annotations) ?? [];
      if (!found || annotations.length === 0) continue;
      const classes = new Set(annotations.flatMap(({ className }) => className?.trim() || []));
      return { from: location, format: found.format, classes: [...classes] };
    }
  }
  return null;
}
