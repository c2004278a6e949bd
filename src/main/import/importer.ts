// Saves what an import has read.

import { VIDEO_FIELD } from '../../api/cases';
import type { ImportReport } from '../../api/imports';
import { LIMITS } from '../../api/limits';
import { counted, number } from '../../api/wording';
import { UserError } from '../../model/user-error';
import { intervalOf, isFrame, videoOfPath } from '../formats/frames';
import { identityOf } from '../originals/identity';
import type { Picture } from '../reading/decode/pictures';
import { Guesses } from '../reading/guesses';
import { itemPath } from '../reading/item-paths';
import type { Page, ReadPage } from '../reading/pages';
import { isAsStamped } from '../reading/stamps';
import type { Step } from '../store/history/writer';
import { setFieldValues } from '../store/items/fields';
import { itemCount, itemPaths } from '../store/items/items';
import { deleteItems } from '../store/items/removal';
import type { Project } from '../store/project/project';
import { outdatePredictions } from '../store/runs/later-predictions';
import { markCurrent } from '../store/sources/outdated-sources';
import {
  addItem,
  hasCopy,
  type KnownPage,
  recordImport,
  renameItem,
  type SourceRecord,
  saveCopy,
  updateSource,
} from '../store/sources/sources';
import { rememberVideoEnd } from '../store/sources/videos';
import { claimPath, rootId } from './changes/follow';
import { FolderAnswers } from './folder-answers';
import type { SourceMeaning } from './meanings';
import type { PlannedFile } from './plan';
import type { PlannedRoot } from './roots';
import { VideoRates } from './video-rates';

type ImportCounts = Pick<
  ImportReport,
  'imported' | 'updated' | 'unchanged' | 'removed' | 'reread' | 'skipped' | 'import'
>;

/** What a comparison found: the items that have moved, and those that may take new pixels from a file with this stamp. */
export interface Findings {
  moved: Set<number>;
  edited: Map<number, string>;
}

const FRAMES_KEPT = {
  code: 'frames-kept',
  clause: 'the frames that were taken from it at another rate stay in the project, with their answers',
};

export class Importer {
  readonly counts: ImportCounts = {
    imported: 0,
    updated: 0,
    unchanged: 0,
    removed: 0,
    reread: 0,
    skipped: [],
    import: null,
  };
  readonly guesses = new Guesses();
  readonly itemsBefore: number;
  private readonly project: Project;
  readonly answers: FolderAnswers;
  /** The milliseconds between the frames that it has last added, if any. */
  frameInterval?: number;
  private readonly videoEnds = new Map<string, number>();
  /** Good for one write, because the user may edit or undo between two. */
  private ids: { roots: Map<PlannedRoot, number>; import?: number } = { roots: new Map() };

  constructor(
    readonly step: Step,
    private readonly name: string,
    meanings: SourceMeaning[] = [],
    private readonly findings: Findings = { moved: new Set(), edited: new Map() },
    readonly rates = new VideoRates(step.project),
  ) {
    this.project = step.project;
    this.itemsBefore = itemCount(this.project);
    this.answers = new FolderAnswers(this.project, meanings, findings.moved, this.guesses);
  }

  private write(work: () => void): void {
    this.ids = { roots: new Map() };
    this.answers.beginWrite();
    this.step.write(work);
  }

  private isWhole(file: PlannedFile, current: KnownPage[]): boolean {
    const [first] = current;
    if (!first || !isFrame(first)) return current.length >= (first?.pages || 1);
    return current.length === file.known?.size && !this.rates.lacksFrames(file);
  }

  /** It is kept at the next save. */
  noteVideoEnd(checksum: string, endsBy: number): void {
    this.videoEnds.set(checksum, endsBy);
  }

  /** Counts and classifies what is already here, and returns the files that need reading. */
  keepUnchanged(files: PlannedFile[]): PlannedFile[] {
    if (!files.some(({ known }) => known)) return files;
    const stale: PlannedFile[] = [];
    this.write(() => {
      for (const file of files) {
        const current = file.isForced
          ? []
          : [...(file.known?.values() ?? [])].filter((page) => isAsStamped(page, file.stamp));
        for (const { item, page } of current) this.answers.give(item, file, page);
        this.counts.unchanged += current.filter(({ item }) => !this.findings.moved.has(item)).length;
        if (!this.isWhole(file, current)) stale.push(file);
        if (this.rates.hasOthers(file)) this.guesses.add(itemPath(file.root.name, file), [FRAMES_KEPT]);
      }
    });
    return stale;
  }

  /** An array that is read in another way may hold fewer items than it did. */
  private dropLostPages({ source, pages }: Page<PlannedFile>): void {
    const count = Math.max(1, pages);
    const lost = [...(source.known?.values() ?? [])]
      .filter(({ page }) => page >= count)
      .map(({ item }) => item);
    if (lost.length === 0) return;
    deleteItems(this.project, lost);
    this.counts.removed += lost.length;
    const clause = `it now holds ${counted(count, 'item')}, so the ${number(lost.length)} beyond them left the project; undo brings them back`;
    this.guesses.add(itemPath(source.root.name, source), [{ code: 'pages-removed', clause }]);
  }

  /** The id of this import, which is recorded with its first item. It is asked for every new item, and so keeps the limit too. */
  private importId = (): number => {
    const { counts } = this;
    if (this.itemsBefore + counts.imported - counts.removed >= LIMITS.items)
      throw new UserError(
        `A project holds at most ${number(LIMITS.items)} items. Import the rest into another.`,
      );
    this.ids.import ??= recordImport(this.project, this.name, counts.import);
    counts.import = this.ids.import;
    return counts.import;
  };

  /** The page's item, which is added if it has none. */
  private itemOf(
    { source, page, pages }: Page<PlannedFile>,
    record: SourceRecord,
  ): { item: number; isNew: boolean } {
    const { project } = this;
    const known = source.known?.get(page);
    if (known && Math.sign(known.pages) === Math.sign(pages)) return { item: known.item, isNew: false };
    const root = this.ids.roots.get(source.root) ?? rootId(project, source.root);
    this.ids.roots.set(source.root, root);
    const key = { root, below: source.below, entry: source.entry, page };
    const wanted = itemPath(source.root.name, source, page, pages);
    // The path is nearly always free, and trying it is quicker than asking first.
    const added = known ? undefined : addItem(project, wanted, key, record, this.importId);
    if (added !== undefined) return { item: added, isNew: true };
    // Another process may have imported it since this one planned.
    const { path, item = known?.item } = claimPath(project, wanted, key);
    if (item === undefined)
      return { item: addItem(project, path, key, record, this.importId) as number, isNew: true };
    // A stack that is read as one image, or the reverse, has other paths.
    renameItem(project, item, path);
    return { item, isNew: false };
  }

  private store(read: Page<PlannedFile> & Picture): void {
    const { project, counts } = this;
    const { source, page, pages, copy, bands, depth = null, capture } = read;
    const { digest, width, height, taken, checksum } = identityOf(read);
    if (source.isForced && page === 0) this.dropLostPages(read);
    const record = { pages, stamp: source.stamp, width, height, bands, depth, taken, checksum };
    const { item, isNew } = this.itemOf(read, record);
    const isChanged = isNew || !hasCopy(project, item, copy, digest);
    if (!isNew) {
      const mayChange =
        source.isOutdated || source.isForced || this.findings.edited.get(item) === source.stamp;
      if (isChanged && !mayChange) {
        counts.skipped.push({
          path: itemPath(source.root.name, source, page, pages),
          reason: 'it changed during the import; import it again',
        });
        return;
      }
      if (!updateSource(project, item, record)) return;
    }
    if (isChanged) saveCopy(project, item, copy, digest, isNew);
    if (source.isOutdated) {
      counts.reread += Number(isChanged);
      return;
    }
    // Under new rules alone, what a run said of an image still stands.
    if (isChanged && !isNew) outdatePredictions(project, item);
    counts[isNew ? 'imported' : isChanged ? 'updated' : 'unchanged']++;
    if (capture && isChanged) {
      const { time: _, ...fields } = capture;
      setFieldValues(project, item, fields);
    }
    if (isNew && isFrame(read)) {
      setFieldValues(project, item, { [VIDEO_FIELD]: videoOfPath(itemPaths(project, [item])[0]) });
      this.frameInterval = intervalOf(read);
    }
    if (read.guesses) this.guesses.add(itemPath(source.root.name, source), read.guesses);
    this.answers.give(item, source, page, isNew);
  }

  save(pages: ReadPage<PlannedFile>[]): void {
    if (pages.length + this.videoEnds.size === 0) return;
    this.write(() => {
      for (const [checksum, endsBy] of this.videoEnds) rememberVideoEnd(this.project, checksum, endsBy);
      this.videoEnds.clear();
      for (const read of pages) {
        const { source, page } = read;
        if ('copy' in read) this.store(read);
        else {
          this.counts.skipped.push({
            path: itemPath(source.root.name, source, page, read.pages),
            reason: read.reason,
          });
          if (source.isOutdated)
            for (const known of source.known?.values() ?? [])
              if (read.pages === 0 || known.page === page) markCurrent(this.project, known.item);
        }
      }
    });
  }
}
