// The files of a set of annotations, on disk or in archives. One in an archive has the path that it would have if that were a folder.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Skipped } from '../../../api/imports';
import { LIMITS } from '../../../api/limits';
import { readSlice } from '../containers/slices';
import { withLocated } from '../locate';
import { walk } from '../walk';

export const isArchiveName = (file: string): boolean => /\.(zip|tar|tgz|tar\.gz)$/i.test(file);

function checkSize(bytes: number): void {
  if (bytes > LIMITS.tableBytes)
    throw new Error(`it is larger than the limit of ${LIMITS.tableBytes / 1e6} MB`);
}

export class Shelf {
  readonly files: string[] = [];
  /** What could not be opened. */
  readonly skipped: Skipped[] = [];
  private readonly packed = new Map<string, { file: string; entry: string }>();
  private readonly packedNames = new Map<string, string[]>();

  constructor(private readonly signal = new AbortController().signal) {}

  /** It stops at `most` files. */
  static async at(location: string, signal: AbortSignal, most = Number.POSITIVE_INFINITY): Promise<Shelf> {
    const shelf = new Shelf(signal);
    if (statSync(location).isFile() && !isArchiveName(location)) shelf.files.push(location);
    else
      for await (const found of walk(location, signal)) {
        if (shelf.files.length >= most) break;
        if ('reason' in found) shelf.skipped.push({ ...found, path: join(location, found.path) });
        else shelf.add(join(location, found.below), found.entry);
      }
    return shelf;
  }

  private add(file: string, entry: string): void {
    if (entry && !isArchiveName(file)) return;
    const path = join(file, entry);
    this.files.push(path);
    if (!entry) return;
    this.packed.set(path, { file, entry });
    const names = this.packedNames.get(dirname(path)) ?? [];
    names.push(basename(path));
    this.packedNames.set(dirname(path), names);
  }

  placeOf(path: string): { file: string; entry: string } {
    return this.packed.get(path) ?? { file: path, entry: '' };
  }

  /** The folder may lie above the set. */
  namesIn(folder: string): string[] {
    try {
      return this.packedNames.get(folder) ?? readdirSync(folder);
    } catch {
      return [];
    }
  }

  /** Failures are clauses. */
  read(path: string): Promise<Buffer> {
    return withLocated([this.placeOf(path)], this.signal, async ([ref]) => {
      if ('reason' in ref) throw new Error(ref.reason);
      checkSize(ref.bytes);
      return ref.slice ? readSlice(ref.slice, ref.bytes) : readFileSync(ref.file);
    });
  }
}
