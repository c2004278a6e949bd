// The files that give names to the numbers in YOLO files, and to the values in masks.
import { basename, dirname, join } from 'node:path';
import { parse as parseYaml } from 'yaml';
import { Cancelled, causeOf } from '../../../api/errors';
import { textOf } from '../text';
import type { Reading } from './format';
import { isArchiveName, type Shelf } from './shelf';

export interface ClassList {
  file: string;
  /** By number, or by a colour as #rrggbb. */
  names: Map<string, string>;
  /** How many figures of key points follow a box. */
  keyFigures?: number;
}

/** The likeliest first. */
const LIST_NAMES = [
  /^classes\.txt$/i,
  /^data(set)?\.ya?ml$/i,
  /\.names$|^_darknet\.labels$|^(label_?map|label_colou?rs|class_?names)\.txt$/i,
  /\.ya?ml$/i,
  /^labels\.txt$/i,
];
/** As in `data.yaml` beside `labels/train/a.txt`. */
const FOLDERS_UP = 3;

export const isClassListName = (file: string): boolean =>
  LIST_NAMES.some((pattern) => pattern.test(basename(file)));

function listInYaml(text: string): Omit<ClassList, 'file'> | undefined {
  if (!/\bnames["']?\s*:/.test(text)) return undefined;
  let data: { names?: unknown; kpt_shape?: number[] } | null;
  try {
    // The check for repeated keys compares every pair of them.
    data = parseYaml(text, { uniqueKeys: false, logLevel: 'error', prettyErrors: false });
  } catch {
    throw new Error('it is not valid YAML, or is nested too deeply');
  }
  if (typeof data?.names !== 'object' || !data.names) return undefined;
  const names = Object.entries(data.names).filter(([, name]) => typeof name !== 'object');
  const [points, figures] = Array.isArray(data.kpt_shape) ? data.kpt_shape : [];
  return {
    names: new Map(names.map(([key, name]) => [key, String(name)])),
    keyFigures: points * figures || undefined,
  };
}

const COLOURED_LINES = [
  /^(?<name>[^:]+):(?<colour>\d+,\d+,\d+)?:[^:]*:[^:]*$/,
  /^(?<name>[^:]+):(?<colour>\d+,\d+,\d+)(:|$)/,
  /^(?<colour>\d+\s+\d+\s+\d+)\s+(?<name>.+)$/,
];

function listInLines(text: string): Omit<ClassList, 'file'> {
  // LabelMe's list begins with the class −1, and CVAT's with a comment.
  const lines = text
    .replace(/^(__ignore__|# label:.*)\n/, '')
    .split('\n')
    .map((line) => line.trim());
  const names = new Map<string, string>();
  for (const [i, line] of lines.entries()) {
    const { name = line, colour } = COLOURED_LINES.map((form) => form.exec(line)?.groups).find(Boolean) ?? {};
    if (name) names.set(String(i), name);
    if (colour) names.set(`#${Buffer.from(colour.split(/\D+/).map(Number)).toString('hex')}`, name);
  }
  return { names };
}

/** Returns the way from a file to the list that is nearest above it. Each folder is looked at once. */
export function classListFinder(
  shelf: Shelf,
  { assumptions, note }: Reading,
): (file: string) => Promise<ClassList | undefined> {
  async function read(file: string): Promise<ClassList[]> {
    try {
      const text = textOf(await shelf.read(file), assumptions);
      const list = /\.ya?ml$/i.test(file) ? listInYaml(text) : listInLines(text);
      return list ? [{ ...list, file }] : [];
    } catch (error) {
      if (error instanceof Cancelled) throw error;
      note(file, `its names were not read, because ${causeOf(error)}`);
      return [];
    }
  }

  async function listIn(folder: string): Promise<ClassList | undefined> {
    const names = shelf.namesIn(folder).filter(isClassListName).sort();
    for (const pattern of LIST_NAMES) {
      const own = names.filter((name) => LIST_NAMES.find((each) => each.test(name)) === pattern);
      const lists = (await Promise.all(own.map((name) => read(join(folder, name))))).flat();
      if (lists.length === 0) continue;
      if (new Set(lists.map((list) => [...list.names].join('\n'))).size === 1) return lists[0];
      const options = lists.map(({ file }): [string, string] => [
        basename(file),
        `take those in ${basename(file)}`,
      ]);
      const chosen = assumptions.decide(
        'class-list',
        'Several files give different names to the classes.',
        options,
      );
      return lists.find(({ file }) => basename(file) === chosen);
    }
    return undefined;
  }

  const byFolder = new Map<string, ClassList | undefined>();
  return async (file) => {
    for (let up = 0, folder = dirname(file); up < FOLDERS_UP; up++, folder = dirname(folder)) {
      if (!byFolder.has(folder)) byFolder.set(folder, await listIn(folder));
      // What lies beside an archive is no part of it.
      if (byFolder.get(folder) || isArchiveName(folder)) return byFolder.get(folder);
    }
    return undefined;
  };
}
