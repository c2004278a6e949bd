import { groupBy } from '../../../../model/numeric/arrays';
import { textOf } from '../../text';
import { namesClasses, namesFiles } from '../headings';
import { isObject, type Reading, readingOfRecords, readingOfRows, type TableFormat } from './format';

type Json = Record<string, unknown>;

/** An object with more keys than this is a mapping, and neither a wrapper nor a set of columns. */
const MOST_WRAPPED = 50;
const COLUMN_NAME = /^(image|img|file)?_?(path|file|name|id|image)s?$/i;

const isNested = (value: unknown): boolean => typeof value === 'object' && value !== null;
const objectsIn = (value: unknown): Json[] => (Array.isArray(value) ? value.filter(isObject) : []);

/** The full export: tasks, each with its annotations. A model's predictions are no one's labels, and are left out. */
function labelStudio(document: unknown): Reading[] | null {
  const tasks = objectsIn(document);
  if (!tasks.some((task) => isObject(task.data) && ('annotations' in task || 'completions' in task)))
    return null;
  const records = tasks.map((task) => {
    const results = objectsIn(task.annotations ?? task.completions)
      .filter((annotation) => !annotation.was_cancelled)
      .flatMap(({ result }) => objectsIn(result))
      .flatMap(({ from_name: question, value }) => {
        const { choices, taxonomy, rectanglelabels, polygonlabels } = isObject(value) ? value : ({} as Json);
        const answers = choices ?? taxonomy ?? rectanglelabels ?? polygonlabels;
        // A taxonomy's answer is its way down from the root.
        return Array.isArray(answers)
          ? answers.map((each) => ({ question: String(question), answer: [each].flat().at(-1) }))
          : [];
      });
    const questions = [...groupBy(results, ({ question }) => question)];
    return {
      data: task.data,
      answers: Object.fromEntries(questions.map(([name, all]) => [name, all.map(({ answer }) => answer)])),
    };
  });
  const hasOneQuestion = new Set(records.flatMap(({ answers }) => Object.keys(answers))).size <= 1;
  return [
    readingOfRecords(
      records.map(({ data, answers }) => ({
        // A class among a task's data is an earlier guess, which the annotators were asked to correct.
        ...Object.fromEntries(Object.entries(data ?? {}).filter(([key]) => !namesClasses(key))),
        ...(hasOneQuestion ? { label: Object.values(answers)[0] } : answers),
      })),
    ),
  ];
}

function coco(document: unknown): Reading[] | null {
  if (!isObject(document) || !Array.isArray(document.images) || !Array.isArray(document.annotations))
    return null;
  const names = new Map(objectsIn(document.categories).map(({ id, name }) => [id, name]));
  const byImage = groupBy(objectsIn(document.annotations), (annotation) => annotation.image_id);
  const records = objectsIn(document.images).map(({ id, ...image }) => ({
    ...image,
    label: (byImage.get(id) ?? []).map(({ category_id: category }) => names.get(category) ?? category),
  }));
  return [readingOfRecords(records)];
}

/** MegaDetector's results. Its makers advise against boxes of less confidence than this. */
function detections(document: unknown): Reading[] | null {
  if (!isObject(document) || !isObject(document.detection_categories)) return null;
  const names = document.detection_categories;
  const records = objectsIn(document.images).map(({ detections: found, ...image }) => ({
    ...image,
    label: objectsIn(found).flatMap(({ category, conf }) =>
      Number(conf) >= 0.2 ? (names[String(category)] ?? []) : [],
    ),
    source: 'machine',
  }));
  return [readingOfRecords(records)];
}

/** Where the document lists its classes, a label that is a number is a place in that list. */
function withClassNames(reading: Reading, document: unknown): Reading {
  const { classes, class_names, categories, id2label, names } = isObject(document) ? document : ({} as Json);
  const listed = (classes ?? class_names ?? id2label ?? categories ?? names) as
    | Record<string, unknown>
    | undefined;
  if (typeof listed !== 'object' || !listed || !reading.isRecords) return reading;
  const isClass = reading.rows(1)[0].map(namesClasses);
  const named = (cell: string): string =>
    /^\d+$/.test(cell) && typeof listed[cell] === 'string' ? listed[cell] : cell;
  return {
    ...reading,
    rows: (count) =>
      reading
        .rows(count)
        .map((row) =>
          row.map((cell, column) => (isClass[column] ? cell.replace(/[^\u241F]+/g, named) : cell)),
        ),
  };
}

function list(document: unknown): Reading[] | null {
  if (!Array.isArray(document)) return null;
  return [document.every(Array.isArray) ? readingOfRows(document) : readingOfRecords(document)];
}

/** An object may map paths to labels, classes to paths or columns to values, or may wrap one of these. */
function mapping(document: unknown, mayWrap = true): Reading[] {
  if (!isObject(document)) return [];
  const entries = Object.entries(document);
  const { columns, data } = document;
  if (Array.isArray(columns) && Array.isArray(data) && data.every(Array.isArray))
    return [readingOfRows([columns, ...data])];
  const parts = entries.filter(([, value]) => isNested(value)).slice(0, MOST_WRAPPED);
  return [
    ...(parts.some(([heading]) => COLUMN_NAME.test(heading)) ? [columnsFirst(parts)] : []),
    classesFirst(entries),
    pathsFirst(entries),
    ...(mayWrap ? parts.flatMap(([, value]) => list(value) ?? mapping(value, false)) : []),
  ];
}

/** As pandas writes a table. */
function columnsFirst(columns: [string, unknown][]): Reading {
  const rows = new Map<string, Json>();
  for (const [heading, cells] of columns)
    for (const [row, cell] of Object.entries(cells as object))
      rows.set(row, { ...rows.get(row), [heading]: cell });
  return readingOfRecords([...rows.values()]);
}

const pathsFirst = (entries: [string, unknown][]): Reading =>
  readingOfRecords(
    entries.map(([path, value]) =>
      isObject(value) && Object.keys(value).length <= MOST_WRAPPED
        ? { path, ...value }
        : { path, label: value },
    ),
  );

const classesFirst = (entries: [string, unknown][]): Reading =>
  readingOfRecords(
    entries.flatMap(([label, paths]) =>
      Array.isArray(paths) && !COLUMN_NAME.test(label)
        ? paths.flatMap((path) => (typeof path === 'string' ? { path, label } : []))
        : [],
    ),
  );

function parse(text: string): unknown {
  // Python writes these for missing numbers, though JSON has no such words.
  const valid = text.replace(/"(?:[^"\\\n]|\\.)*"?|-?\b(NaN|Infinity)\b/g, (token, word) =>
    word ? 'null' : token,
  );
  try {
    return JSON.parse(valid);
  } catch (whole) {
    const lines = valid.split('\n');
    const isLines = /^\s*[{[].*[}\]]\s*$/.test(lines.find((line) => line.trim()) ?? '');
    if (!isLines) {
      const at = Number(/position (\d+)/.exec(String(whole))?.[1] ?? Number.NaN);
      throw new Error(
        `it is not valid JSON${Number.isNaN(at) ? '' : `, from line ${valid.slice(0, at).split('\n').length}`}`,
      );
    }
    return lines.flatMap((line, i) => {
      try {
        return line.trim() ? [JSON.parse(line)] : [];
      } catch {
        throw new Error(`line ${i + 1} is not valid JSON`);
      }
    });
  }
}

/** JSON and JSON Lines, with the exports of Label Studio and COCO. */
export const json: TableFormat = {
  // Without the marks and zeros of UTF-16 and UTF-32.
  recognises: (bytes) =>
    /^(\{["}']|\[[[{\]])/.test(
      bytes
        .toString('latin1', 0, 1000)
        .replace(/[^!-~\n]/g, '')
        .replace(/(\/\/|#).*|\/\*[\s\S]*?\*\/|\n/g, ''),
    ),
  async read(bytes, _file, assumptions) {
    const document = parse(textOf(bytes, assumptions));
    const readings =
      labelStudio(document) ?? coco(document) ?? detections(document) ?? list(document) ?? mapping(document);
    // JSON Lines with one line is one record.
    if (isObject(document) && Object.keys(document).length <= MOST_WRAPPED) {
      const isRecord = Object.keys(document).some(namesFiles) && !Object.values(document).some(isNested);
      readings[isRecord ? 'unshift' : 'push'](readingOfRecords([document]));
    }
    return readings.map((reading) => withClassNames(reading, document));
  },
};
