import { statSync } from 'node:fs';
import { type FileEntry, Reader, ZipReader } from '@zip.js/zip.js/lib/zip-core-native.js';
import { readRange } from './read-range';

class FileReader extends Reader<string> {
  constructor(private readonly file: string) {
    super(file);
    this.size = statSync(file).size;
  }

  override async readUint8Array(start: number, length: number): Promise<Uint8Array> {
    return new Uint8Array(readRange(this.file, start, Math.min(length, Math.max(0, this.size - start))));
  }
}

/** Names are never used as paths on the disk, so any is allowed. */
export const zipEntries = (file: string): AsyncGenerator<FileEntry> =>
  new ZipReader(new FileReader(file), {
    useWebWorkers: false,
    strictness: 'tolerant',
    filenameValidation: 'tolerant',
  }).getEntriesGenerator() as AsyncGenerator<FileEntry>;
