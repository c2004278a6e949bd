// Turns one strip or tile into samples.
import { constants, inflateSync } from 'node:zlib';
import { BaseDecoder, getDecoder } from 'geotiff';
import { asBuffer, bufferOf, bytesOf } from '../../../formats/bytes';
import type { SampleArray } from '../document';
import { halfFloat } from '../numeric-array';
import { unpackBits } from '../pack-bits';
import { cutShort } from '../samples';
import { decodeJpeg2000 } from '../wasm-codecs';
import { type Directory, SAMPLE_FORMAT } from './directories';
import { decodeLzw } from './lzw';

export const unreadKind = (kind: string): Error =>
  new Error(`it is a TIFF with ${kind}, which Skewmix does not read; save it again as a plain or LZW TIFF`);

/** It stops at `length`, so that a small block cannot unpack without end. */
async function firstBytes(pieces: AsyncIterable<Uint8Array>, length: number): Promise<Uint8Array> {
  const taken: Uint8Array[] = [];
  let held = 0;
  for await (const piece of pieces) {
    taken.push(piece.slice());
    held += piece.length;
    if (held >= length) break;
  }
  return Buffer.concat(taken);
}

async function unXz(packed: Buffer, length: number): Promise<Uint8Array> {
  const { XzReadableStream } = await import('xz-decompress');
  return firstBytes(
    new XzReadableStream(new Blob([bufferOf(packed)]).stream()) as unknown as AsyncIterable<Uint8Array>,
    length,
  );
}

/** Fed in pieces this small, one push cannot unpack to more than some tens of megabytes. */
const ZSTD_PIECE = 1024;

async function* zstdPieces(packed: Buffer): AsyncGenerator<Uint8Array> {
  const pieces: Uint8Array[] = [];
  const stream = new (await import('fzstd')).Decompress((piece) => pieces.push(piece));
  for (let at = 0; at < packed.length; at += ZSTD_PIECE) {
    stream.push(packed.subarray(at, at + ZSTD_PIECE), at + ZSTD_PIECE >= packed.length);
    yield* pieces.splice(0);
  }
}

async function byGeotiff(packed: Buffer, _length: number, directory: Directory): Promise<Uint8Array> {
  const { compression, tags, isPlanar } = directory;
  const parameters = {
    planarConfiguration: isPlanar ? 2 : 1,
    JPEGTables: await tags.loadValue('JPEGTables'),
    LercParameters: await tags.loadValue('LercParameters'),
  };
  const decoder = await getDecoder(compression, parameters as unknown as Parameters<typeof getDecoder>[1]);
  return new Uint8Array(await decoder.decodeBlock(bufferOf(packed)));
}

interface Compression {
  codes: number[];
  /** `length` is that of a whole block. */
  unpack(packed: Buffer, length: number, directory: Directory): Uint8Array | Promise<Uint8Array>;
  /** It gives whole samples in this machine's order, whatever the file's. */
  givesSamples?: boolean;
}

const COMPRESSIONS: Compression[] = [
  { codes: [1], unpack: (packed) => packed },
  { codes: [5], unpack: decodeLzw },
  {
    codes: [8, 32_946],
    unpack: (packed, length) =>
      inflateSync(packed, { maxOutputLength: length, finishFlush: constants.Z_SYNC_FLUSH }),
  },
  { codes: [32_773], unpack: unpackBits },
  { codes: [34_925], unpack: unXz },
  { codes: [50_000, 34_926], unpack: (packed, length) => firstBytes(zstdPieces(packed), length) },
  { codes: [7, 34_887], unpack: byGeotiff, givesSamples: true },
  {
    codes: [33_004, 33_005, 34_712],
    unpack: async (packed) => bytesOf((await decodeJpeg2000(packed)).data),
    givesSamples: true,
  },
];

const OTHER_COMPRESSIONS: Record<number, string> = {
  6: 'old-style JPEG',
  22610: 'JPEG XR',
  33003: 'Aperio’s YCbCr JPEG 2000',
  34661: 'JBIG',
  34676: 'LogLuv',
  34933: 'PNG',
  34934: 'JPEG XR',
  50001: 'WebP',
  50002: 'JPEG XL',
  52546: 'JPEG XL',
};

type SampleType = new (source: number | ArrayBuffer) => SampleArray;

/** The array that holds a directory's samples once they are unpacked. */
export function sampleTypeOf({ format, bits }: Directory): SampleType {
  if (format === SAMPLE_FORMAT.float && [16, 32, 64].includes(bits))
    return bits === 64 ? Float64Array : Float32Array;
  if (format === SAMPLE_FORMAT.float || format > 4 || bits < 1 || (bits > 32 && bits !== 64))
    throw unreadKind(format > 4 ? 'complex samples' : `samples of ${bits} bits`);
  if (bits === 64) return Float64Array;
  const types =
    format === SAMPLE_FORMAT.signed
      ? [Int8Array, Int16Array, Int32Array]
      : [Uint8Array, Uint16Array, Uint32Array];
  return types[bits <= 8 ? 0 : bits <= 16 ? 1 : 2];
}

/** Samples that do not fill whole bytes follow each other from the highest bit, and each row begins on a byte. */
function unpackSamples(bytes: Uint8Array, rows: number, perRow: number, directory: Directory): SampleArray {
  const { bits, format, isLittleEndian } = directory;
  const samples = new (sampleTypeOf(directory))(rows * perRow);
  const rowBytes = Math.ceil((perRow * bits) / 8);
  const whole = 2 ** bits;
  if (bits === 24 && isLittleEndian)
    for (let at = 0; at < bytes.length; at += 3) [bytes[at], bytes[at + 2]] = [bytes[at + 2], bytes[at]];
  for (let row = 0, to = 0; row < rows; row++) {
    for (let i = 0, at = row * rowBytes, held = 0, heldBits = 0; i < perRow; i++) {
      for (; heldBits < bits; heldBits += 8) held = held * 256 + bytes[at++];
      heldBits -= bits;
      const value = Math.floor(held / (1 << heldBits));
      held -= value * (1 << heldBits);
      samples[to++] = format === SAMPLE_FORMAT.signed && value >= whole / 2 ? value - whole : value;
    }
  }
  return samples;
}

function wholeSamples(buffer: ArrayBuffer, directory: Directory): SampleArray {
  const { bits, format } = directory;
  if (format === SAMPLE_FORMAT.float && bits === 16)
    return Float32Array.from(new Uint16Array(buffer), halfFloat);
  if (format === SAMPLE_FORMAT.float || bits < 64) return new (sampleTypeOf(directory))(buffer);
  return Float64Array.from(
    format === SAMPLE_FORMAT.signed ? new BigInt64Array(buffer) : new BigUint64Array(buffer),
    Number,
  );
}

/** geotiff undoes predictors in its decoders' base class. */
class Predictor extends BaseDecoder {
  override decodeBlock(buffer: ArrayBuffer): ArrayBuffer {
    return buffer;
  }
}

const FLOAT_PREDICTOR = 3;
const SWAPS: Record<number, 'swap16' | 'swap32' | 'swap64'> = { 16: 'swap16', 32: 'swap32', 64: 'swap64' };

/** Returns a decoder of blocks of `cols` × `channels` samples a row. Of each it gives the first `rows` rows. */
export async function blockDecoder(
  directory: Directory,
  { rows: blockRows, cols, channels }: { rows: number; cols: number; channels: number },
): Promise<(packed: Buffer, rows: number) => Promise<SampleArray>> {
  const compression = COMPRESSIONS.find(({ codes }) => codes.includes(directory.compression));
  if (!compression)
    throw unreadKind(
      `${OTHER_COMPRESSIONS[directory.compression] ?? `type ${directory.compression}`} compression`,
    );
  const { unpack, givesSamples } = compression;
  const bits = givesSamples ? 2 ** Math.ceil(Math.log2(Math.max(8, directory.bits))) : directory.bits;
  if (directory.compression === 7 && bits > 8) throw unreadKind('JPEG compression of more than eight bits');
  const [predictor = 1] = await directory.numbers('Predictor');
  if (predictor > FLOAT_PREDICTOR || (predictor === 2 && bits > 32))
    throw unreadKind(`predictor ${predictor} on ${bits} bits`);
  const rowBytes = Math.ceil((cols * channels * bits) / 8);
  return async (packed, rows) => {
    const unpacked = await unpack(packed, blockRows * rowBytes, directory);
    if (unpacked.length < rows * rowBytes) throw cutShort();
    const buffer = bufferOf(unpacked.subarray(0, rows * rowBytes));
    if (bits !== 8 && !SWAPS[bits])
      return unpackSamples(new Uint8Array(buffer), rows, cols * channels, directory);
    // The predictor for floats stores bytes in an order of its own.
    if (bits > 8 && !directory.isLittleEndian && !givesSamples && predictor !== FLOAT_PREDICTOR)
      asBuffer(new Uint8Array(buffer))[SWAPS[bits]]();
    const bitsPerSample = Array(channels).fill(bits);
    await new Predictor({
      tileWidth: cols,
      tileHeight: rows,
      predictor,
      bitsPerSample,
      planarConfiguration: 1,
    }).decode(buffer);
    return wholeSamples(buffer, directory);
  };
}
