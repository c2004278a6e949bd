// Saves what an import has read.
import type { FolderMeaning, ImportReport } from '../../api/imports';
import { LIMITS } from '../../api/limits';
import { counted, number } from '../../api/wording';
import { UserError } from '../../model/user-error';
import { ensureClass } from '../store/answers/classes';
import { forgetHistory } from '../store/history/history';
import { deleteItems } from '../store/history/removed-items';
import { setFieldValues } from '../store/items/fields';
import { digestOf, itemCount } from '../store/items/items';
import type { Project } from '../store/project/project';
import { outdatePredictions } from '../store/runs/later-predictions';
import { markCurrent } from '../store/sources/outdated-sources';
import {
  addItem,
  giveClass,
  hasCopy,
  holderOfPath,
  isOpenTo,
  recordImport,
  renameItem,
  type SourceRecord,
  saveCopy,
  updateSource,
} from '../store/sources/sources';
import type { Picture } from './decode/pictures';
import { Guesses } from './guesses';
import { distinctName, itemPath } from './item-paths';
import type { PlannedFile } from './plan';
import type { Page, ReadPage } from './read-files';

export type Tally = Pick<ImportReport, 'imported' | 'updated' | 'unchanged' | 'removed' | 'reread' | 'skipped' | 'import'>;

export interface Meanings {
  /** What the classes from folders or names are, and what those are that a container gives. */
  folders: FolderMeaning;
  carried: FolderMeaning;
}

export class Importer {
  readonly tally: Tally = { imported: 0, updated: 0, unchanged: 0, removed: 0, reread: 0, skipped: [], import: null };
  readonly guesses = new Guesses();
  readonly itemsBefore: number;
  private readonly trimmed = new WeakSet<object>();
  private classIds = new Map<string, number>();

  constructor(
    private readonly project: Project,
    private readonly name: string,
    private readonly meanings: Meanings,
  ) {
    this.itemsBefore = itemCount(project);
  }

  /** It never replaces a class that an item has, nor reveals one that is withheld. */
  private classify(item: number, { className, classes }: PlannedFile, page: number, isNew = false): void {
    const name = classes ? classes[classes.length > 1 ? page : 0] : className;
    const role = classes ? this.meanings.carried : this.meanings.folders;
    if (role === 'ignore' || !name?.trim() || !(isNew || isOpenTo(this.project, item, role))) return;
    let id = this.classIds.get(name);
    if (id === undefined) {
      id = ensureClass(this.project, name.slice(0, LIMITS.classNameLength));
      this.classIds.set(name, id);
      forgetHistory(this.project);
    }
    giveClass(this.project, item, role, id);
  }

  private transaction(work: () => void): void {
    // Classes may have been edited since the last one.
    this.classIds = new Map();
    this.project.write(work);
  }

  /** Counts and classifies what is already here, and returns the files that need reading. */
  keepUnchanged(files: PlannedFile[]): PlannedFile[] {
    if (!files.some(({ known }) => known)) return files;
    const stale: PlannedFile[] = [];
    this.transaction(() => {
      for (const file of files) {
        const current = [...(file.known?.values() ?? [])].filter(({ stamp }) => stamp === file.stamp);
        for (const { item, page } of current) this.classify(item, file, page);
        this.tally.unchanged += current.length;
        if (current.length < (current[0]?.pages || 1)) stale.push(file);
      }
    });
    return stale;
  }

  /** The first free path for a page; or its item, if another process has imported it since this one planned. */
  private place({ source, page, pages }: Page<PlannedFile>): { item?: number; path: string } {
    let item: number | undefined;
    // Composed and decomposed accents are two files on some disks, and one path here.
    const path = distinctName(itemPath(source.root.name, source, page, pages), (name) => {
      const holder = holderOfPath(this.project, name, { root: source.root.id, below: source.below, entry: source.entry, page });
      if (holder?.isSame) item = holder.id;
      return holder?.isSame === 0;
    });
    return { item, path };
  }

  /** A file that has lost pages loses their items. */
  private dropLostPages({ source, pages }: Page<PlannedFile>): void {
    const { known, root } = source;
    const count = Math.max(1, pages);
    if (!known || this.trimmed.has(known)) return;
    this.trimmed.add(known);
    const lost = [...known.values()].filter(({ page }) => page >= count).map(({ item }) => item);
    if (lost.length === 0) return;
    deleteItems(this.project, lost);
    this.tally.removed += lost.length;
    const clause = `it now holds ${counted(count, 'item')}, so the ${number(lost.length)} beyond them left the project, with any labels`;
    this.guesses.add(itemPath(root.name, source), [{ code: 'pages-removed', clause }]);
  }

  /** The id of this import, which is recorded with its first item. It is asked for every new item, and so keeps the limit too. */
  private importId = (): number => {
    const { tally } = this;
    if (this.itemsBefore + tally.imported - tally.removed >= LIMITS.items)
      throw new UserError(`A project holds at most ${number(LIMITS.items)} items. Import the rest into another.`);
    tally.import ??= recordImport(this.project, this.name);
    return tally.import;
  };

  /** The page's item, which is added if it has none. Null if it was removed while its file was being read. */
  private itemOf(read: Page<PlannedFile>, record: SourceRecord): { item: number; isNew: boolean } | null {
    const { project } = this;
    const { source, page, pages } = read;
    const key = { root: source.root.id, below: source.below, entry: source.entry, page };
    const add = (path: string): number | undefined => addItem(project, path, key, record, this.importId);
    const known = source.known?.get(page);
    // The path is nearly always free, and trying it is quicker than asking first.
    const added = known ? undefined : add(itemPath(source.root.name, source, page, pages));
    if (added !== undefined) return { item: added, isNew: true };
    // A stack that has become one image, or the reverse, has other paths.
    const place = known && known.pages > 0 === pages > 0 ? { item: known.item, path: '' } : this.place(read);
    const existing = known?.item ?? place.item;
    if (existing === undefined) return { item: add(place.path) as number, isNew: true };
    if (!updateSource(project, existing, record)) return null;
    if (known && place.item === undefined) renameItem(project, known.item, place.path);
    return { item: existing, isNew: false };
  }

  private store(read: Page<PlannedFile> & Picture): void {
    const { project, tally } = this;
    const { source, page, pages, copy, width, height, bands, depth = null, fields } = read;
    this.dropLostPages(read);
    const placed = this.itemOf(read, { pages, stamp: source.stamp, width, height, bands, depth });
    if (!placed) return;
    const { item, isNew } = placed;
    const digest = digestOf(copy.data);
    const isChanged = isNew || !hasCopy(project, item, copy, digest);
    if (isChanged) saveCopy(project, item, copy, digest);
    if (source.isOutdated) {
      tally.reread += Number(isChanged);
      return;
    }
    // Under new rules alone, what a run said of an image still stands.
    if (isChanged && !isNew) outdatePredictions(project, item);
    tally[isNew ? 'imported' : isChanged ? 'updated' : 'unchanged']++;
    if (fields && isChanged) setFieldValues(project, item, fields);
    if (read.guesses) this.guesses.add(itemPath(source.root.name, source), read.guesses);
    this.classify(item, source, page, isNew);
  }

  save(pages: ReadPage<PlannedFile>[]): void {
    if (pages.length === 0) return;
    const { tally, project } = this;
    const changes = (): number => tally.imported + tally.updated + tally.reread;
    this.transaction(() => {
      const before = changes();
      for (const read of pages) {
        const { source, page } = read;
        if ('copy' in read) this.store(read);
        else {
          tally.skipped.push({ path: itemPath(source.root.name, source, page, read.pages), reason: read.reason });
          if (source.isOutdated)
            for (const known of source.known?.values() ?? [])
              if (read.pages === 0 || known.page === page) markCurrent(project, known.item);
        }
      }
      if (changes() > before) project.markContentsChanged();
    });
  }
}
