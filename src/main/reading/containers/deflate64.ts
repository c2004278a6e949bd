// Windows Explorer packs large archives with Deflate64, which zlib lacks.
import { statSync } from 'node:fs';
import { Readable } from 'node:stream';
import type { ReadableStream } from 'node:stream/web';
import { type FileEntry, Reader, ZipReader } from '@zip.js/zip.js/lib/zip-core-native.js';
import { fileStamp } from '../stamps';
import { readRange } from './read-range';

class FileReader extends Reader<string> {
  constructor(private readonly file: string) {
    super(file);
    this.size = statSync(file).size;
  }

  override async readUint8Array(start: number, length: number): Promise<Uint8Array> {
    return new Uint8Array(readRange(this.file, start, length));
  }
}

let last: { key: string; entries: Map<number, FileEntry> } | undefined;

export async function streamDeflate64(file: string, start: number): Promise<AsyncIterable<Buffer>> {
  const key = `${file} ${fileStamp(statSync(file))}`;
  if (last?.key !== key) {
    const entries = await new ZipReader(new FileReader(file), { useWebWorkers: false }).getEntries();
    last = { key, entries: new Map(entries.map((entry) => [entry.offset, entry as FileEntry])) };
  }
  const entry = last.entries.get(start);
  if (!entry) throw new Error('the archive is damaged at this entry');
  const { readable, writable } = new TransformStream();
  const stream = Readable.fromWeb(readable as ReadableStream);
  entry.getData(writable).catch((error) => stream.destroy(error));
  return stream;
}
