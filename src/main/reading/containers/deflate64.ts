// Windows Explorer packs large archives with Deflate64, which zlib lacks.
import { statSync } from 'node:fs';
import { Readable } from 'node:stream';
import type { ReadableStream } from 'node:stream/web';
import type { FileEntry } from '@zip.js/zip.js/lib/zip-core-native.js';
import { fileStamp } from '../stamps';
import { zipEntries } from './zip-directory';

let last: { key: string; entries: Map<number, FileEntry> } | undefined;

export async function streamDeflate64(file: string, start: number): Promise<AsyncIterable<Buffer>> {
  const key = `${file} ${fileStamp(statSync(file))}`;
  if (last?.key !== key) {
    const entries = new Map<number, FileEntry>();
    for await (const entry of zipEntries(file)) entries.set(entry.offset, entry);
    last = { key, entries };
  }
  const entry = last.entries.get(start);
  if (!entry) throw new Error('the archive is damaged at this entry');
  const { readable, writable } = new TransformStream();
  const stream = Readable.fromWeb(readable as ReadableStream);
  entry.getData(writable).catch((error) => stream.destroy(error));
  return stream;
}
