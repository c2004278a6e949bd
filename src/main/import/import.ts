import { join } from 'node:path';
import { Cancelled } from '../../api/errors';
import type { FolderMeaning, ImportReport } from '../../api/imports';
import { LIMITS } from '../../api/limits';
import { number } from '../../api/wording';
import { groupBy } from '../../model/numeric/arrays';
import { UserError } from '../../model/user-error';
import { ensureClass } from '../store/classes';
import { forgetHistory } from '../store/history';
import { digestOf } from '../store/items';
import type { Project } from '../store/project';
import { forgetEmptyRoots, type Root } from '../store/roots';
import { recordImport } from '../store/sources';
import type { JobContext } from '../workers/job';
import { folderClasses } from './folder-classes';
import { distinctName, itemPath } from './item-paths';
import type { Levels } from './levels';
import { type Page, type ReadPage, readFiles } from './read-files';
import type { Picture } from './readers/document';
import { type Place, placeSources } from './roots';
import { type FoundFile, joinPath, type Source, walkSources } from './walk';

interface KnownPage {
  item: number;
  page: number;
  pages: number;
  stamp: string;
}

interface PlannedFile extends FoundFile {
  root: Root;
  className: string | null;
  /** What the project already holds of it, by page. */
  known?: Map<number, KnownPage>;
}

const SAVE_EVERY_MILLISECONDS = 400;
const MAX_UNSAVED = 2000;

const fileKey = (location: string, below: string, entry: string): string => `${join(location, below)}\0${entry}`;

function planFiles(project: Project, sources: Source[], places: Place[], report: ImportReport): PlannedFile[] {
  const rows = project.all<KnownPage & { location: string; below: string; entry: string }>(
    'SELECT item, page, pages, stamp, location, below, entry FROM sources JOIN roots ON roots.id = root',
  );
  const known = groupBy(rows, ({ location, below, entry }) => fileKey(location, below, entry));
  const planned = new Set<string>();
  return sources.flatMap((source, s) => {
    const { root, prefix } = places[s];
    const classes = folderClasses(source);
    for (const { path, reason } of source.skipped) report.skipped.push({ path: joinPath(root.name, prefix, path), reason });
    return source.files.flatMap((file, i) => {
      const key = fileKey(source.location, file.below, file.entry);
      if (planned.has(key)) return [];
      planned.add(key);
      const pages = known.get(key);
      return {
        ...file,
        below: joinPath(prefix, file.below),
        root,
        className: classes[i],
        known: pages && new Map(pages.map((page) => [page.page, page])),
      };
    });
  });
}

class Importer {
  readonly report: ImportReport = { imported: 0, updated: 0, unchanged: 0, skipped: [], cancelled: false, import: null };
  private classIds = new Map<string, number>();

  constructor(
    private readonly project: Project,
    private readonly folders: FolderMeaning,
    private readonly name: string,
  ) {}

  /** A folder's name never replaces a class that an item has, nor reveals one that is withheld. */
  private classify(item: number, { className }: PlannedFile): void {
    if (this.folders === 'ignore' || className === null) return;
    const isOpen = this.folders === 'label' ? 'label IS NULL AND truth IS NULL' : 'truth IS NULL';
    if (!this.project.one(`SELECT 1 FROM items WHERE id = ? AND ${isOpen}`, item)) return;
    let id = this.classIds.get(className);
    if (id === undefined) {
      id = ensureClass(this.project, className.slice(0, LIMITS.classNameLength));
      this.classIds.set(className, id);
      forgetHistory(this.project);
    }
    this.project.run(
      `UPDATE items SET ${this.folders} = ?, ${this.folders}_source = ? WHERE id = ?`,
      id,
      this.folders === 'label' ? 'person' : 'truth',
      item,
    );
  }

  private transaction(work: () => void): void {
    // Classes may have been edited since the last one.
    this.classIds = new Map();
    this.project.write(work);
  }

  /** Counts and classifies what is already here, and returns the files that need reading. */
  keepUnchanged(files: PlannedFile[]): PlannedFile[] {
    const stale: PlannedFile[] = [];
    this.transaction(() => {
      for (const file of files) {
        const current = [...(file.known?.values() ?? [])].filter(({ stamp }) => stamp === file.stamp);
        for (const { item } of current) this.classify(item, file);
        this.report.unchanged += current.length;
        if (current.length < (current[0]?.pages || 1)) stale.push(file);
      }
    });
    return stale;
  }

  /** A page's item, which another process may have imported since this one planned; or else the first free path for it. */
  private place({ source, page, pages }: Page<PlannedFile>): { item: number } | { path: string } {
    let item = source.known?.get(page)?.item;
    if (item !== undefined) return { item };
    // Composed and decomposed accents are two files on some disks, and one path here.
    const path = distinctName(itemPath(source.root.name, source, page, pages), (name) => {
      const holder = this.project.one<{ id: number; isSame: number }>(
        'SELECT id, (root, below, entry, page) = (?, ?, ?, ?) AS isSame FROM items JOIN sources ON item = id WHERE path = ?',
        source.root.id,
        source.below,
        source.entry,
        page,
        name,
      );
      if (holder?.isSame) item = holder.id;
      return holder?.isSame === 0;
    });
    return item === undefined ? { path } : { item };
  }

  private store(read: Page<PlannedFile> & Picture): 'imported' | 'updated' | 'unchanged' {
    const { project } = this;
    const { source, page, pages, copy, width, height } = read;
    const digest = digestOf(copy.data);
    const place = this.place(read);
    let item: number;
    let outcome: 'imported' | 'updated' | 'unchanged' = 'imported';
    if ('path' in place) {
      item = project.run('INSERT INTO items (path) VALUES (?)', place.path);
      if (item > LIMITS.items)
        throw new UserError(`A project holds at most ${number(LIMITS.items)} items. Import the rest into another.`);
      this.report.import ??= recordImport(project, this.name);
      project.run(
        'INSERT INTO sources VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)',
        item,
        source.root.id,
        source.below,
        source.entry,
        page,
        pages,
        source.stamp,
        width,
        height,
        this.report.import,
      );
    } else {
      item = place.item;
      outcome = project.one('SELECT 1 FROM copies WHERE item = ? AND digest = ?', item, digest) ? 'unchanged' : 'updated';
      project.run(
        'UPDATE sources SET pages = ?, stamp = ?, width = ?, height = ? WHERE item = ?',
        pages,
        source.stamp,
        width,
        height,
        item,
      );
    }
    project.run(
      'INSERT OR REPLACE INTO copies VALUES (?, ?, ?, ?, ?, ?, ?)',
      item,
      copy.encoding,
      copy.rows,
      copy.cols,
      copy.channels,
      digest,
      copy.data,
    );
    this.classify(item, source);
    return outcome;
  }

  save(pages: ReadPage<PlannedFile>[]): void {
    const { report } = this;
    this.transaction(() => {
      const before = report.imported + report.updated;
      for (const page of pages) {
        if ('copy' in page) report[this.store(page)]++;
        else
          report.skipped.push({ path: itemPath(page.source.root.name, page.source, page.page, page.pages), reason: page.reason });
      }
      if (report.imported + report.updated > before) this.project.markContentsChanged();
    });
  }
}

/** Saves as it goes, so that a cancelled or killed import is finished by running it again. */
export async function importSources(
  project: Project,
  job: JobContext,
  given: string[],
  folders: FolderMeaning,
  onSaved: () => void,
): Promise<ImportReport> {
  const sources = await walkSources(given, job.signal, (done) => job.report({ stage: 'Finding files', done, total: 0 }));
  const importer = new Importer(project, folders, sources[0].name);
  const places = project.write(() => placeSources(project, sources));
  const files = importer.keepUnchanged(planFiles(project, sources, places, importer.report));
  const progress = { stage: 'Importing', done: 0, total: files.length };
  const unsaved: ReadPage<PlannedFile>[] = [];
  const pages = readFiles(job, files, {
    refOf: ({ root, below, entry, bytes, stamp }) => ({ file: join(root.location, below), entry, bytes, stamp }),
    levels: project.setting<Levels>('levels') ?? {},
    onLevels: (levels) => project.write(() => project.setSetting('levels', { ...levels, ...project.setting<Levels>('levels') })),
    wants: ({ known, stamp }, page) => known?.get(page)?.stamp !== stamp,
    onPages: (wanted) => {
      progress.total += wanted - 1;
    },
  });
  let savedAt = performance.now();
  try {
    for await (const batch of pages) {
      unsaved.push(...batch);
      progress.done += batch.length;
      job.report(progress);
      if (unsaved.length < MAX_UNSAVED && performance.now() - savedAt < SAVE_EVERY_MILLISECONDS) continue;
      importer.save(unsaved.splice(0));
      savedAt = performance.now();
      onSaved();
    }
  } catch (error) {
    if (!(error instanceof Cancelled)) throw error;
    importer.report.cancelled = true;
  } finally {
    // They may be holding a whole stack or an open archive.
    job.decoders.retireIdle();
  }
  importer.save(unsaved);
  project.write(() =>
    forgetEmptyRoots(
      project,
      places.map(({ root }) => root.id),
    ),
  );
  return importer.report;
}
