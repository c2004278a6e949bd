// Which of a project's pictures each sheet of annotations is about.
import { basename, dirname, join } from 'node:path';
import type { KnownItems, LocatedItem } from '../../../formats/known-items';
import type { Sheet } from '../../../reading/annotations/files';
import { PathIndex } from '../../../reading/tables/matching/path-index';

export const ANNOTATION_FOLDER =
  /([/\\])(labels|masks?|annotations?|ground_?truth|segmentation\w*)(?=[/\\]|$)/i;
/** A set for inspection has masks only for its test pictures. */
const PICTURE_FOLDERS = ['images', 'JPEGImages', 'img', 'test'];

/** The likeliest first: beside the file, in the folder that mirrors its own, and wherever the name leads, with its last folder or alone. */
function placesOf(file: string, name: string): string[] {
  const beside = join(dirname(file), name.replaceAll('\\', '/'));
  return [
    beside,
    ...PICTURE_FOLDERS.map((folder) => beside.replace(ANNOTATION_FOLDER, `$1${folder}`)),
    ...(name === basename(beside) ? [join(basename(dirname(file)), name)] : []),
    name,
  ];
}

const namesOf = ({ name, otherName }: Sheet): string[] => [name, otherName ?? []].flat();

export interface Matching {
  /** None, one, or all that it could be. */
  items: LocatedItem[];
  /** Another picture, to which its other name leads. */
  rival?: LocatedItem;
}

export function matchSheets(known: KnownItems, sheets: Sheet[]): Matching[] {
  const index = new PathIndex(known);
  index.load(sheets.flatMap((sheet) => namesOf(sheet).flatMap((name) => placesOf(sheet.file, name))));
  function itemsNamed(file: string, name: string): LocatedItem[] {
    for (const place of placesOf(file, name)) {
      const match = index.find(place);
      const items = match?.items.filter((item) => join(item.location, item.below, item.entry) !== file) ?? [];
      if (items.length > 0 && (place === name || !match?.isLoose)) return items;
    }
    return [];
  }
  return sheets.map((sheet) => {
    const [first, second = []] = namesOf(sheet).map((name) => itemsNamed(sheet.file, name));
    if (first.length === 0) return { items: second };
    const both = first.filter((item) => second.includes(item));
    return both.length > 0 ? { items: both } : { items: first, rival: second[0] };
  });
}
