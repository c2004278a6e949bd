// Only the tags that describe pixels are read, so that no detail of a patient can enter a project or a message.
import { inflateRawSync } from 'node:zlib';
import dicomParser, { type DataSet } from 'dicom-parser';
import { LIMITS } from '../../../../api/limits';
import type { Reader, SampleArray, Samples } from '../document';
import { checkPixelCount, checkUnpackedSize, cutShort, fromYCbCr } from '../samples';
import { codecFor, type Frame, type FrameLayout, framesOf, plainFrame, STANDARD, unreadKind } from './frames';

const TAG = {
  syntax: 'x00020010',
  samples: 'x00280002',
  photometric: 'x00280004',
  planar: 'x00280006',
  frames: 'x00280008',
  rows: 'x00280010',
  cols: 'x00280011',
  bitsAllocated: 'x00280100',
  bitsStored: 'x00280101',
  signed: 'x00280103',
  padding: 'x00280120',
  intercept: 'x00281052',
  slope: 'x00281053',
  paletteDescriptor: 'x00281101',
  palettes: ['x00281201', 'x00281202', 'x00281203'],
  transformation: 'x00289145',
  sharedGroups: 'x52009229',
  frameGroups: 'x52009230',
  floatPixels: ['x7fe00008', 'x7fe00009'],
  pixels: 'x7fe00010',
};
const PREAMBLE_BYTES = 128;

function parse(bytes: Buffer): DataSet {
  // Files from before the standard had a header begin with their first tag, and show whether they name its type.
  const isBare = bytes.toString('latin1', PREAMBLE_BYTES, PREAMBLE_BYTES + 4) !== 'DICM';
  const TransferSyntaxUID = /^[A-Z]{2}$/.test(bytes.toString('latin1', 4, 6)) ? `${STANDARD}.1` : STANDARD;
  const inflater = (all: Uint8Array, start: number): Buffer =>
    Buffer.concat([
      all.subarray(0, start),
      inflateRawSync(all.subarray(start), { maxOutputLength: LIMITS.fileBytes }),
    ]);
  try {
    return dicomParser.parseDicom(bytes, { inflater, ...(isBare && { TransferSyntaxUID }) } as object);
  } catch {
    // What the parser throws holds the file's tags.
    throw new Error('the DICOM file is cut short or damaged');
  }
}

/** A file of many frames may state the rescaling for each, or once for all. */
function rescalingOf(dataSet: DataSet, frame: number): { slope: number; intercept: number } {
  const item = (parent: DataSet | undefined, tag: string, nth = 0): DataSet | undefined =>
    parent?.elements[tag]?.items?.[nth]?.dataSet;
  const holder =
    item(item(dataSet, TAG.frameGroups, frame), TAG.transformation) ??
    item(item(dataSet, TAG.sharedGroups), TAG.transformation) ??
    dataSet;
  return { slope: holder.floatString(TAG.slope) || 1, intercept: holder.floatString(TAG.intercept) || 0 };
}

function fromPalette(dataSet: DataSet, indexes: SampleArray): Uint8Array {
  if (!TAG.palettes.every((tag) => dataSet.elements[tag])) throw unreadKind('a segmented palette');
  const [stated = 0, first = 0, bits = 16] = [0, 1, 2].map((nth) =>
    dataSet.uint16(TAG.paletteDescriptor, nth),
  );
  const entries = stated || 2 ** 16;
  const data = new Uint8Array(3 * indexes.length);
  for (const [c, tag] of TAG.palettes.entries()) {
    const { dataOffset, length } = dataSet.elements[tag];
    const table = Uint8Array.from({ length: entries }, (_, i) =>
      length < 2 * entries
        ? dataSet.byteArray[dataOffset + i]
        : (dataSet.uint16(tag, i) ?? 0) >> (bits > 8 ? 8 : 0),
    );
    for (let i = 0; i < indexes.length; i++)
      data[3 * i + c] = table[Math.min(entries - 1, Math.max(0, indexes[i] - first))];
  }
  return data;
}

/** The values that were measured: without the bits above those in use, with their sign, and rescaled. */
function measured(
  dataSet: DataSet,
  frame: number,
  stored: SampleArray,
  { bitsAllocated, isFloat }: FrameLayout,
): Pick<Samples, 'data' | 'noData'> {
  const { slope, intercept } = rescalingOf(dataSet, frame);
  const bits = Math.min(dataSet.uint16(TAG.bitsStored) || bitsAllocated, bitsAllocated);
  const isSigned = dataSet.uint16(TAG.signed) === 1;
  if (bits <= 8 && !isSigned && slope === 1 && intercept === 0) {
    const white = 2 ** bits - 1;
    return {
      data:
        bits === 8
          ? new Uint8Array(stored)
          : new Uint8Array(stored).map((value) => ((value & white) * 255) / white),
    };
  }
  const unused = 32 - bits;
  const measure = (value: number): number =>
    Math.fround(
      intercept +
        slope * (isFloat ? value : isSigned ? (value << unused) >> unused : (value << unused) >>> unused),
    );
  const data = new Float32Array(stored.length);
  for (let i = 0; i < data.length; i++) data[i] = measure(stored[i]);
  const padding = dataSet.uint16(TAG.padding);
  return { data, noData: padding === undefined ? undefined : measure(padding) };
}

function samplesOf(dataSet: DataSet, frame: number, { data, isRgb }: Frame, layout: FrameLayout): Samples {
  const { rows, cols, channels, photometric, isFloat } = layout;
  if (data.length !== rows * cols * channels)
    throw new Error('the DICOM file is damaged: its pixels are not of the size that it states');
  if (photometric === 'PALETTE COLOR' && channels === 1)
    return { rows, cols, channels: 3, data: fromPalette(dataSet, data) };
  if (photometric.startsWith('YBR') && !isRgb && channels === 3 && layout.bitsAllocated === 8)
    return { rows, cols, channels, data: fromYCbCr(data) };
  return {
    rows,
    cols,
    channels,
    isFloat,
    isInverted: photometric === 'MONOCHROME1',
    ...measured(dataSet, frame, data, layout),
  };
}

export const open: Reader = async (bytes) => {
  const dataSet = parse(bytes);
  const floats = TAG.floatPixels.map((tag) => dataSet.elements[tag]).find(Boolean);
  const element = dataSet.elements[TAG.pixels] ?? floats;
  if (!element) {
    if (dataSet.elements[TAG.rows]) throw cutShort();
    throw new Error('it is a DICOM file with no image in it, such as a report or a plan');
  }
  const layout: FrameLayout = {
    rows: dataSet.uint16(TAG.rows) ?? 0,
    cols: dataSet.uint16(TAG.cols) ?? 0,
    channels: dataSet.uint16(TAG.samples) || 1,
    bitsAllocated: dataSet.uint16(TAG.bitsAllocated) ?? 0,
    isFloat: element === floats,
    isPlanar: dataSet.uint16(TAG.planar) === 1,
    photometric: dataSet.string(TAG.photometric) ?? '',
    syntax: dataSet.string(TAG.syntax) ?? STANDARD,
  };
  checkPixelCount(layout.cols, layout.rows);
  checkUnpackedSize(4 * layout.rows * layout.cols * layout.channels);
  if (!(layout.isFloat ? [32, 64] : [1, 8, 16, 32]).includes(layout.bitsAllocated))
    throw unreadKind(`samples of ${layout.bitsAllocated} bits`);
  const count = Math.max(1, dataSet.intString(TAG.frames) || 1);
  const codec = element.encapsulatedPixelData ? codecFor(layout.syntax) : undefined;
  const frames = codec && framesOf(dataSet, element, count);
  // A file that is cut short is refused once, and not for each frame that it lacks.
  if (!codec) plainFrame(dataSet, element, count - 1, layout);
  return {
    pages: count > 1 ? count : 0,
    async decode(page) {
      const frame =
        codec && frames
          ? await codec(Buffer.concat(frames[page]), layout)
          : plainFrame(dataSet, element, page, layout);
      return samplesOf(dataSet, page, frame, layout);
    },
  };
};
