import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import yauzl from 'yauzl';

export interface Archive {
  /** Files only, by name. */
  entries: Map<string, { bytes: number; crc: number; read(): Promise<Buffer> }>;
  unpackedBytes: number;
  close(): void;
}

function nameOf({ generalPurposeBitFlag, fileNameRaw, extraFields }: yauzl.Entry): string {
  try {
    // macOS writes UTF-8 names without setting the flag that says so.
    return new TextDecoder('utf-8', { fatal: true }).decode(fileNameRaw).replaceAll('\\', '/');
  } catch {
    return yauzl.getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, false);
  }
}

/** Nothing is unpacked to disk, and an entry that outgrows its stated size fails as it is read. */
export async function openArchive(file: string): Promise<Archive> {
  const zip = await promisify<string, yauzl.Options, yauzl.ZipFile>(yauzl.open)(file, { autoClose: false, decodeStrings: false });
  const archive: Archive = { entries: new Map(), unpackedBytes: 0, close: () => zip.close() };
  const openEntry = promisify<yauzl.Entry, NodeJS.ReadableStream>(zip.openReadStream.bind(zip));
  zip.on('entry', (entry: yauzl.Entry) => {
    const name = nameOf(entry);
    if (name.endsWith('/')) return;
    archive.unpackedBytes += entry.uncompressedSize;
    archive.entries.set(name, {
      bytes: entry.uncompressedSize,
      crc: entry.crc32,
      read: async () =>
        entry.isEncrypted() ? Promise.reject(new Error('it is protected by a password')) : buffer(await openEntry(entry)),
    });
  });
  return new Promise((resolve, reject) => {
    zip.on('end', () => resolve(archive));
    zip.on('error', (error) => {
      zip.close();
      reject(error);
    });
  });
}
