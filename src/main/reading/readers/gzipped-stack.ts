// A gzipped stack can be read only from its start, so a large one is unpacked to the disk and read from there.
import { closeSync, createReadStream, openSync, readSync } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { type Slice, streamSlice } from '../containers/slices';
import { Spool } from '../containers/spool';
import type { LargeFile } from './numeric-array';

const CHUNK_BYTES = 2 ** 20;
let lastHandle: number | undefined;

/** It can be read until the next one is unpacked. Whatever follows its first `length` bytes is ignored. */
export async function unpackStack(
  file: string,
  slice: Slice | undefined,
  length: number,
): Promise<LargeFile> {
  const spool = new Spool(() => {});
  spool.append(new Uint8Array());
  if (lastHandle !== undefined) closeSync(lastHandle);
  const handle = openSync(spool.file, 'r');
  lastHandle = handle;
  try {
    const packed = slice ? await streamSlice(slice) : createReadStream(file);
    for await (const piece of pipeline(packed, createGunzip({ chunkSize: CHUNK_BYTES }), () => {})) {
      spool.append(piece);
      if (spool.length > length) break;
    }
  } finally {
    // The open handle keeps its contents, and so a process that is killed leaves nothing behind.
    spool.discard();
  }
  return {
    length: spool.length,
    read(start, most) {
      const bytes = Buffer.allocUnsafe(most);
      return bytes.subarray(0, readSync(handle, bytes, 0, most, start));
    },
  };
}
