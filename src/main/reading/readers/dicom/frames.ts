// The stored values of one DICOM frame, under each of the usual transfer syntaxes.
import type { DataSet, Element } from 'dicom-parser';
import { range } from '../../../../model/numeric/arrays';
import { asBuffer, bufferOf } from '../../../formats/bytes';
import type { SampleArray } from '../document';
import { unpackBits } from '../pack-bits';
import { arrayLike, cutShort } from '../samples';
import { openWithSharp } from '../sharp-formats';
import { decodeJpeg2000, decodeJpegLs } from '../wasm-codecs';

export interface FrameLayout {
  rows: number;
  cols: number;
  channels: number;
  bitsAllocated: number;
  isFloat: boolean;
  isPlanar: boolean;
  photometric: string;
  syntax: string;
}

/** Interleaved and unsigned, unless the codec knows better. A codec that has made RGB of its colours says so. */
export interface Frame {
  data: SampleArray;
  isRgb?: boolean;
}

export const STANDARD = '1.2.840.10008.1.2';
const BIG_ENDIAN = `${STANDARD}.2`;

export const unreadKind = (kind: string): Error =>
  new Error(
    `it is a DICOM file with ${kind}, which Skewmix does not read; decompress it, or save it as TIFF`,
  );

function interleaved(planes: SampleArray, channels: number): SampleArray {
  if (channels === 1) return planes;
  const data = arrayLike(planes, planes.length);
  const size = planes.length / channels;
  for (let c = 0; c < channels; c++)
    for (let i = 0; i < size; i++) data[i * channels + c] = planes[c * size + i];
  return data;
}

function typed(buffer: ArrayBuffer, { bitsAllocated, isFloat }: FrameLayout): SampleArray {
  if (isFloat) return bitsAllocated === 64 ? new Float64Array(buffer) : new Float32Array(buffer);
  return bitsAllocated === 8
    ? new Uint8Array(buffer)
    : bitsAllocated === 16
      ? new Uint16Array(buffer)
      : new Uint32Array(buffer);
}

/** Each pair of pixels is stored as Y, Y, Cb, Cr. */
const withFullColour = (pairs: SampleArray): SampleArray =>
  arrayLike(pairs, 1.5 * pairs.length).map(
    (_, at) => pairs[4 * Math.floor(at / 6) + [0, 2, 3, 1, 2, 3][at % 6]],
  );

export function plainFrame(dataSet: DataSet, element: Element, frame: number, layout: FrameLayout): Frame {
  const { rows, cols, channels, bitsAllocated, isPlanar, photometric, syntax } = layout;
  const isHalved = photometric.endsWith('_422');
  const count = rows * cols * (isHalved ? 2 : channels);
  const all = asBuffer(dataSet.byteArray).subarray(element.dataOffset, element.dataOffset + element.length);
  if (((frame + 1) * count * bitsAllocated) / 8 > all.length) throw cutShort();
  if (bitsAllocated === 1)
    return {
      data: new Uint8Array(count).map(
        (_, i) => (all[(frame * count + i) >> 3] >> ((frame * count + i) & 7)) & 1,
      ),
    };
  const start = (frame * count * bitsAllocated) / 8;
  const length = (count * bitsAllocated) / 8;
  const bytes = new Uint8Array(all.subarray(start, start + length));
  // Bytes that are stored as words are swapped in pairs too.
  if (syntax === BIG_ENDIAN && bitsAllocated === 8 && element.vr === 'OW')
    for (let i = 0; i < length; i++) bytes[i] = all[(start + i) ^ 1];
  else if (syntax === BIG_ENDIAN && bitsAllocated > 8)
    asBuffer(bytes)[`swap${bitsAllocated as 16 | 32 | 64}`]();
  const data = typed(bytes.buffer, layout);
  return { data: isHalved ? withFullColour(data) : interleaved(data, isPlanar ? channels : 1) };
}

const RLE_HEADER_BYTES = 64;

/** Each byte of each channel is a segment of its own, the highest byte first. */
function runLength(packed: Buffer, layout: FrameLayout): Frame {
  const { rows, cols, channels, bitsAllocated } = layout;
  const width = bitsAllocated / 8;
  if (packed.length < RLE_HEADER_BYTES || packed.readUInt32LE() !== channels * width)
    throw new Error('the file is damaged');
  const starts = range(channels * width).map((segment) => packed.readUInt32LE(4 + 4 * segment));
  const planes = starts.map((start, segment) =>
    unpackBits(packed.subarray(start, starts[segment + 1]), rows * cols),
  );
  if (planes.some((plane) => plane.length < rows * cols)) throw cutShort();
  const bytes = new Uint8Array(rows * cols * planes.length);
  for (const [segment, plane] of planes.entries()) {
    const first = Math.floor(segment / width) * width + width - 1 - (segment % width);
    for (let i = 0; i < plane.length; i++) bytes[i * planes.length + first] = plane[i];
  }
  return { data: typed(bytes.buffer, layout) };
}

/** Adobe's segment, which tells libjpeg that the channels are RGB already. */
const UNTRANSFORMED = Buffer.from('ffee000e41646f626500640000000000', 'hex');

async function lossyJpeg(
  packed: Buffer,
  { channels, photometric, bitsAllocated }: FrameLayout,
): Promise<Frame> {
  if (bitsAllocated > 8) throw unreadKind('12-bit JPEG compression');
  const isMarked = ['JFIF', 'Adobe'].some((mark) =>
    packed.subarray(0, packed.indexOf('ffda', 0, 'hex')).includes(mark),
  );
  const jpeg =
    photometric === 'RGB' && !isMarked
      ? Buffer.concat([packed.subarray(0, 2), UNTRANSFORMED, packed.subarray(2)])
      : packed;
  const image = openWithSharp(jpeg, { autoOrient: false }).toColourspace(channels === 1 ? 'b-w' : 'srgb');
  return { data: await image.raw().toBuffer(), isRgb: true };
}

const LOSSLESS_FRAME = Buffer.of(0xff, 0xc3, 0);

async function losslessJpeg(packed: Buffer, { rows, cols, channels }: FrameLayout): Promise<Frame> {
  // The decoder makes room for whatever size the stream claims.
  const at = packed.indexOf(LOSSLESS_FRAME);
  if (at < 0 || packed.readUInt16BE(at + 5) !== rows || packed.readUInt16BE(at + 7) !== cols)
    throw new Error('the file is damaged');
  if (channels > 1 && packed[at + 4] > 8) throw unreadKind('lossless JPEG colour of more than eight bits');
  const { Decoder } = await import('jpeg-lossless-decoder-js');
  return {
    data: new Decoder().decode(bufferOf(packed), 0, packed.length).subarray(0, rows * cols * channels),
  };
}

async function jpegLs(packed: Buffer): Promise<Frame> {
  const { data, channels, isPlanar } = await decodeJpegLs(packed);
  return { data: interleaved(data, isPlanar ? channels : 1) };
}

const jpeg2000 = async (packed: Buffer, { photometric }: FrameLayout): Promise<Frame> => ({
  data: (await decodeJpeg2000(packed)).data,
  isRgb: photometric !== 'YBR_FULL',
});

/** By the ends of their transfer syntaxes. */
const CODECS: [RegExp, (packed: Buffer, layout: FrameLayout) => Frame | Promise<Frame>][] = [
  [/^\.5$/, runLength],
  [/^\.4\.5[01]$/, lossyJpeg],
  [/^\.4\.(57|70)$/, losslessJpeg],
  [/^\.4\.8[01]$/, jpegLs],
  [/^\.4\.(9[01]|20[123])$/, jpeg2000],
];

export function codecFor(syntax: string): (typeof CODECS)[number][1] {
  const ending = syntax.slice(STANDARD.length);
  const codec = CODECS.find(([pattern]) => pattern.test(ending))?.[1];
  if (!codec)
    throw unreadKind(
      /^\.4\.10\d/.test(ending)
        ? 'MPEG video'
        : `the transfer syntax ${syntax.replace(/[^\d.]/g, '').slice(0, 64)}`,
    );
  return codec;
}

/** How a JPEG stream of any kind, or a JPEG 2000 one, begins. */
const FRAME_START = /^(ffd8ff|ff4fff|0000000c6a50)/;

/** The fragments of each frame. */
export function framesOf(
  dataSet: DataSet,
  { fragments = [], basicOffsetTable = [] }: Element,
  count: number,
): Buffer[][] {
  const starts = new Set(basicOffsetTable);
  const frames: Buffer[][] = [];
  for (const { offset, position, length } of fragments) {
    const bytes = asBuffer(dataSet.byteArray).subarray(position, position + length);
    const beginsFrame =
      fragments.length === count ||
      (starts.size > 0 ? starts.has(offset) : FRAME_START.test(bytes.toString('hex', 0, 6)));
    if (frames.length === 0 || (count > 1 && beginsFrame)) frames.push([bytes]);
    else frames[frames.length - 1].push(bytes);
  }
  if (frames.length < count) throw cutShort();
  return frames;
}
