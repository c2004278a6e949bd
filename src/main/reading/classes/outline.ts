import { nameKey } from '../../../api/class-names';
import type { ClassSource } from '../../../api/imports';
import { LIMITS } from '../../../api/limits';
import { groupBy } from '../../../model/numeric/arrays';
import type { Assumptions } from '../assumptions';
import { asFolderName } from '../containers';
import { hasDocumentName } from '../file-names';
import { isSpellingOf, JOIN_OR_KEEP, spellingsText, usualSpellings } from '../spellings';
import { type FoundFile, pathOf } from '../walk';
import { classesOfTrails, classOfFlatFolder, type Trail } from './folder-classes';

const folderOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf('/')));

export const trailOf = (folder: string): Trail =>
  folder
    .normalize('NFC')
    .split('/')
    .map(asFolderName)
    .filter((name) => name.trim() && name !== '.' && name !== '..');

/** What cameras, scanners and programs call any picture. */
const CAMERA_NAME = /^_?(img|image|dsc[fn]?|pxl|p|dji|gopr|photo|scan|frame|screenshot|untitled)$/i;

/** The words before the numbers in `cat.12.jpg` or `great_dane_3.png`, or after them in `12_cat.jpg`. */
export function classInName(path: string): string | null {
  const stem = path
    .slice(path.lastIndexOf('/') + 1)
    .replace(/\.[^.]*$/, '')
    .normalize('NFC');
  const words = stem
    .replace(/^\d[\d\s._-]*(?=\p{L})/u, '')
    .split(/[\s._(-]+\d|\.|\d+$/, 1)[0]
    .replace(/[\s_-]+$/, '');
  return /\p{L}/u.test(words) && !CAMERA_NAME.test(words) ? words : null;
}

/** Whether a folder in the path, or the file's name, gives this class. */
export const namesClass = (path: string, name: string): boolean =>
  trailOf(folderOf(path)).some((folder) => isSpellingOf(folder, name)) || classInName(path) === name;

/** Counts by name, which stops at one more than the classes that a project can have. */
export function tally(counts: Map<string, number>, name: string | null, files = 1): void {
  if (name && (counts.has(name) || counts.size <= LIMITS.classes))
    counts.set(name, (counts.get(name) ?? 0) + files);
}

/** The folders and names in a source, from which its classes can be told. */
export class Outline {
  /** The classes that containers give, with how many items have each. */
  readonly carried = new Map<string, number>();
  /** How many files could take a class from their folders or names. */
  files = 0;
  private readonly inNames = new Map<string, number>();
  private readonly filesByFolder = new Map<string, number>();
  private isFolder = false;
  /** Takes a folder's name to the way that its class is usually written. */
  spellings = new Map<string, string>();
  private likeliest?: Map<string, string | null>;

  constructor(private readonly name: string) {}

  add(file: FoundFile): void {
    const path = pathOf(file);
    if (hasDocumentName(path)) return;
    this.isFolder ||= file.below !== '';
    if (file.classes) {
      for (const name of file.classes) tally(this.carried, name);
      return;
    }
    this.files++;
    this.filesByFolder.set(folderOf(path), (this.filesByFolder.get(folderOf(path)) ?? 0) + 1);
    tally(this.inNames, classInName(path || this.name));
  }

  /** How many levels of folders it has. */
  get depth(): number {
    let deepest = 0;
    for (const folder of this.filesByFolder.keys()) deepest = Math.max(deepest, trailOf(folder).length);
    return deepest;
  }

  /** The names of folders, once for each folder. Those that differ from a neighbour in more than case do so on purpose, and are left out. */
  folderNames(): string[] {
    const folders = [...this.filesByFolder.keys()];
    const distinguished = new Set(
      [...groupBy(folders, folderOf).values()].flatMap((own) =>
        [...usualSpellings(own.flatMap((folder) => trailOf(folder).slice(-1)))]
          .filter(([a, b]) => nameKey(a) !== nameKey(b))
          .flat(),
      ),
    );
    return folders.flatMap((folder) => trailOf(folder).slice(-1)).filter((name) => !distinguished.has(name));
  }

  private classOfFolder(folder: string, from: Exclude<ClassSource, 'names'>): string | null {
    const name = this.nameOfFolder(folder, from);
    return name && (this.spellings.get(name) ?? name);
  }

  private nameOfFolder(folder: string, from: Exclude<ClassSource, 'names'>): string | null {
    if (from !== 'auto') return trailOf(folder)[from - 1] ?? null;
    if (!this.likeliest) {
      const folders = [...this.filesByFolder.keys()];
      const flat = this.isFolder ? classOfFlatFolder(this.name) : null;
      const classes = this.depth === 0 ? folders.map(() => flat) : classesOfTrails(folders.map(trailOf));
      this.likeliest = new Map(folders.map((each, i) => [each, classes[i]]));
    }
    return this.likeliest.get(folder) ?? null;
  }

  /** The class that a file's folders or name suggest. */
  classOf(file: FoundFile, from: ClassSource): string | null {
    if (file.classes) return null;
    return from === 'names'
      ? classInName(pathOf(file) || this.name)
      : this.classOfFolder(folderOf(pathOf(file)), from);
  }

  /** Adds how many files each class would have. */
  countInto(counts: Map<string, number>, from: ClassSource): void {
    if (from === 'names') for (const [name, files] of this.inNames) tally(counts, name, files);
    else
      for (const [folder, files] of this.filesByFolder)
        tally(counts, this.classOfFolder(folder, from), files);
  }
}

/** As train/Fox and test/fox. */
export function joinSpellings(outline: Outline, assumptions: Assumptions): void {
  const usual = usualSpellings(outline.folderNames());
  if (
    usual.size > 0 &&
    assumptions.decide('similar-classes', `The folders ${spellingsText(usual)}`, JOIN_OR_KEEP) === 'join'
  )
    outline.spellings = usual;
}
