import { groupBy } from '../../../../model/numeric/arrays';
import { isObject, type Reading, readingOfRecords, readingOfRows, type TableFormat } from './format';
import { textsOf } from './text';

type Json = Record<string, unknown>;

/** An object with more keys than this is a mapping, and neither a wrapper nor a set of columns. */
const MOST_WRAPPED = 50;
const COLUMN_NAME = /^(image|img|file)?_?(path|file|name|id|image)s?$/i;

const objectsIn = (value: unknown): Json[] => (Array.isArray(value) ? value.filter(isObject) : []);

/** The full export: tasks, each with its annotations. A model's predictions are no one's labels, and are left out. */
function labelStudio(document: unknown): Reading[] | null {
  const tasks = objectsIn(document);
  if (!tasks.some((task) => isObject(task.data) && ('annotations' in task || 'completions' in task))) return null;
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
        ...(data as Json),
        ...(hasOneQuestion ? { label: Object.values(answers)[0] } : answers),
      })),
    ),
  ];
}

function coco(document: unknown): Reading[] | null {
  if (!isObject(document) || !Array.isArray(document.images) || !Array.isArray(document.annotations)) return null;
  const names = new Map(objectsIn(document.categories).map(({ id, name }) => [id, name]));
  const byImage = groupBy(objectsIn(document.annotations), (annotation) => annotation.image_id);
  const records = objectsIn(document.images).map(({ id, ...image }) => ({
    ...image,
    label: (byImage.get(id) ?? []).map(({ category_id: category }) => names.get(category) ?? category),
  }));
  return [readingOfRecords(records)];
}

function list(document: unknown): Reading[] | null {
  if (!Array.isArray(document)) return null;
  return [document.every(Array.isArray) ? readingOfRows(document) : readingOfRecords(document)];
}

/** An object may map paths to labels, classes to paths or columns to values, or may wrap one of these. */
function mapping(document: unknown, mayWrap = true): Reading[] {
  if (!isObject(document)) return [];
  const entries = Object.entries(document);
  const { classes, labels, columns, data } = document;
  if (Array.isArray(classes) && isObject(labels))
    return [readingOfRecords(Object.entries(labels).map(([path, at]) => ({ path, label: classes[at as number] ?? at })))];
  if (Array.isArray(columns) && Array.isArray(data) && data.every(Array.isArray)) return [readingOfRows([columns, ...data])];
  const parts = entries.filter(([, value]) => typeof value === 'object' && value !== null).slice(0, MOST_WRAPPED);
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
    for (const [row, cell] of Object.entries(cells as object)) rows.set(row, { ...rows.get(row), [heading]: cell });
  return readingOfRecords([...rows.values()]);
}

const pathsFirst = (entries: [string, unknown][]): Reading =>
  readingOfRecords(
    entries.map(([path, value]) =>
      isObject(value) && Object.keys(value).length <= MOST_WRAPPED ? { path, ...value } : { path, label: value },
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
  const valid = text.replace(/"(?:[^"\\\n]|\\.)*"?|-?\b(NaN|Infinity)\b/g, (token, word) => (word ? 'null' : token));
  try {
    return JSON.parse(valid);
  } catch (whole) {
    const lines = valid.split('\n');
    const isLines = /^\s*[{[].*[}\]]\s*$/.test(lines.find((line) => line.trim()) ?? '');
    if (!isLines) {
      const at = Number(/position (\d+)/.exec(String(whole))?.[1] ?? Number.NaN);
      throw new Error(`it is not valid JSON${Number.isNaN(at) ? '' : `, from line ${valid.slice(0, at).split('\n').length}`}`);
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
  recognises: (bytes) => /^(\{\s*["}]|\[\s*[[{\]])/.test(bytes.toString('latin1', 0, 1000).replace(/[^!-~]/g, '')),
  read: async (bytes) =>
    textsOf(bytes).flatMap(({ text, guessedEncoding }, nth) => {
      try {
        const document = parse(text);
        const readings = labelStudio(document) ?? coco(document) ?? list(document) ?? mapping(document);
        // JSON Lines with one line is one record.
        if (isObject(document) && Object.keys(document).length <= MOST_WRAPPED) readings.push(readingOfRecords([document]));
        return readings.map((reading) => ({ ...reading, guessedEncoding }));
      } catch (error) {
        if (nth === 0) throw error;
        return [];
      }
    }),
};
