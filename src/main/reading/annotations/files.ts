// Finds annotation files, and reads each by the format that it turns out to have.

import { statSync } from 'node:fs';
import { Cancelled, causeOf } from '../../../api/errors';
import type { Skipped } from '../../../api/imports';
import { Assumptions } from '../assumptions';
import { readingsOf } from '../tables/formats';
import { parseXml } from '../tables/formats/xml';
import { textOf } from '../text';
import { classListFinder, isClassListName } from './class-lists';
import { type AnnotatedPicture, isShape, type Note, type Reading } from './format';
import { readBoxTable } from './formats/box-table';
import { coco } from './formats/coco';
import { cvat } from './formats/cvat';
import { geoJson } from './formats/geojson';
import { LABEL_STUDIO, readStudioTable } from './formats/label-studio';
import { labelMe } from './formats/labelme';
import { megaDetector } from './formats/megadetector';
import { voc } from './formats/voc';
import { readYolo, type YoloFile, yoloLines } from './formats/yolo';
import { Shelf } from './shelf';

const FORMATS = [coco, megaDetector, labelMe, ...LABEL_STUDIO, voc, cvat, geoJson];
/** A title and some notes may stand above a table's headings. */
const ROWS_TO_HEADER = 20;

export const mayHoldAnnotations = (file: string): boolean =>
  /\.((geo)?json|xml|txt|csv|tsv|xlsx|parquet)$/i.test(file);
export const mayBeMask = (file: string): boolean => /\.(png|tiff?|gif)$/i.test(file);

function parsed(text: string): unknown {
  const start = /\S/.exec(text)?.[0];
  if (start === '<') return parseXml(text);
  try {
    return start === '{' || start === '[' ? JSON.parse(text) : undefined;
  } catch {
    throw new Error('it is not valid JSON');
  }
}

interface Found {
  format: string;
  pictures: AnnotatedPicture[];
}

async function readTable(
  file: string,
  bytes: Buffer,
  note: Note,
  assumptions: Assumptions,
): Promise<Found | null> {
  for (const reading of await readingsOf(bytes, file, assumptions).catch(() => [])) {
    const top = reading.rows(ROWS_TO_HEADER);
    const at = top.findIndex((row) => readBoxTable(row, [], () => {}));
    const boxes = at >= 0 && readBoxTable(top[at], reading.rows().slice(at + 1), note);
    if (boxes) return { format: 'a table', pictures: boxes };
    const studio = bytes.includes('original_width') && readStudioTable(reading.rows());
    if (studio) return { format: 'Label Studio', pictures: studio };
  }
  return null;
}

/** Null for a file that holds no annotations. YOLO's lines wait for the rest of their set. Failures are clauses. */
async function readFile(file: string, bytes: Buffer, reading: Reading): Promise<Found | YoloFile | null> {
  const note: Note = (clause) => reading.note(file, clause);
  if (!/\.(xlsx|parquet)$/i.test(file)) {
    const text = textOf(bytes, reading.assumptions);
    const data = parsed(text);
    for (const { title, read } of data === undefined ? [] : FORMATS) {
      const pictures = read({ file, data, note });
      if (pictures) return { format: title, pictures };
    }
    const lines = /\.txt$/i.test(file) && yoloLines(text);
    if (lines) return { file, lines };
  }
  return readTable(file, bytes, note, reading.assumptions);
}

/** One file, as if it were a whole set. */
export async function readAnnotations(
  file: string,
  bytes: Buffer,
  note: Note,
  shelf = new Shelf(),
): Promise<Found | null> {
  const reading: Reading = { assumptions: new Assumptions(), note: (_, clause) => note(clause) };
  const found = await readFile(file, bytes, reading);
  if (!found || 'format' in found) return found;
  const list = await classListFinder(shelf, reading)(file);
  return { format: 'YOLO', pictures: readYolo([{ ...found, list }], reading) };
}

export type Sheet = AnnotatedPicture & { file: string };

/** All that the files say of each picture, apart from masks. */
export async function readSheets(
  shelf: Shelf,
  reading: Reading,
): Promise<{ sheets: Sheet[]; skipped: Skipped[] }> {
  const sheets: Sheet[] = [];
  const skipped = [...shelf.skipped];
  const yolo: YoloFile[] = [];
  const listFor = classListFinder(shelf, reading);
  const isAlone = shelf.files.length === 1;
  for (const file of shelf.files) {
    if (mayBeMask(file) || !(isAlone || mayHoldAnnotations(file))) continue;
    try {
      const found = await readFile(file, await shelf.read(file), reading);
      if (!found) {
        // Text files are often lists of names, or notes.
        if (!/\.txt$/i.test(file)) reading.note(file, 'it holds no annotations that Skewmix reads');
      } else if ('format' in found) for (const picture of found.pictures) sheets.push({ ...picture, file });
      else if (found.lines.length > 0 || !isClassListName(file))
        yolo.push({ ...found, list: await listFor(file) });
    } catch (error) {
      if (error instanceof Cancelled) throw error;
      skipped.push({ path: file, reason: causeOf(error) });
    }
  }
  return { sheets: sheets.concat(readYolo(yolo, reading)), skipped };
}

/** A folder's annotations are looked for among this many of its documents, and this many of its files. */
const LOOKED_AT = { documents: 20, files: 20_000 };

/** The first of these folders or zip archives that holds annotations, with the classes in the first of its files. */
export async function annotationsIn(
  folders: string[],
  signal: AbortSignal,
): Promise<{ from: string; format: string; classes: string[] } | null> {
  const left = { ...LOOKED_AT };
  for (const location of folders.slice(-LOOKED_AT.documents)) {
    const stats = statSync(location, { throwIfNoEntry: false });
    if (!stats || !(stats.isDirectory() || /\.zip$/i.test(location))) continue;
    const shelf = await Shelf.at(location, signal, left.files);
    left.files -= shelf.files.length;
    for (const file of shelf.files) {
      if (left.documents <= 0) return null;
      if (
        /[/\\](masks?|Segmentation(Class|Object))[/\\]/i.test(file.slice(location.length)) &&
        mayBeMask(file)
      )
        return { from: location, format: 'masks', classes: [] };
      if (!mayHoldAnnotations(file)) continue;
      left.documents--;
      const found = await shelf
        .read(file)
        .then((bytes) => readAnnotations(file, bytes, () => {}, shelf))
        .catch(() => null);
      const shapes = found?.pictures.flatMap(({ annotations }) => annotations.filter(isShape)) ?? [];
      if (!found || shapes.length === 0) continue;
      const classes = new Set(shapes.flatMap(({ className }) => className?.trim() || []));
      return { from: location, format: found.format, classes: [...classes] };
    }
  }
  return null;
}
