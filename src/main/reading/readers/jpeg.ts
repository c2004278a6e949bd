import { causeOf } from '../../../api/errors';
import type { Reader, Reduction, Samples } from './document';
import { captureIn } from './exif';
import { checkPixelCount, oneImage } from './samples';
import { open as openUnusual, openWithSharp, reducedSamples } from './sharp-formats';
import { decodeSmallJpeg, readJpegHeader } from './small-jpeg';

const END_MARKER = Buffer.of(0xff, 0xd9);
/** libjpeg only warns of these, and fills the rest of the picture with grey. */
const LOST_PIXELS = /premature end|bad (huffman|arithmetic) code|instead of RST/i;
const UNREAD_KINDS: [RegExp, string][] = [
  [/data precision/i, 'a JPEG of more than eight bits'],
  [/SOF type 0xf7|marker type 0xf7/i, 'a JPEG-LS image'],
  [/SOF type|arithmetic coding|lossless/i, 'a lossless or arithmetic JPEG'],
];

function failByKind(error: unknown): Promise<never> {
  const kind = UNREAD_KINDS.find(([pattern]) => pattern.test(causeOf(error)))?.[1];
  return Promise.reject(
    kind ? new Error(`it is ${kind}, which Skewmix does not read; save it as PNG or TIFF`) : error,
  );
}

/** A file that lacks only its end marker is whole, and one that has it may still have lost its middle. */
async function decodeWhole(bytes: Buffer, reduction: Reduction): Promise<Samples> {
  const ended = bytes.subarray(-2).equals(END_MARKER) ? bytes : Buffer.concat([bytes, END_MARKER]);
  try {
    return await reducedSamples(openWithSharp(ended, { failOn: 'warning' }), reduction);
  } catch (error) {
    if (LOST_PIXELS.test(String(error))) throw new Error('the file is cut short or damaged');
    // Cameras write many harmless oddities, and what was added must not hide a cut.
    return reducedSamples(openWithSharp(bytes), reduction);
  }
}

export const open: Reader = async (bytes, rules) => {
  const small = await decodeSmallJpeg(bytes);
  if (small) return oneImage(small);
  // Asking sharp for a JPEG's size would add a tenth to its time.
  const header = readJpegHeader(bytes);
  if (!header) {
    const unusual = await openUnusual(bytes, rules).catch(failByKind);
    return { ...unusual, decode: (page, wanted) => unusual.decode(page, wanted).catch(failByKind) };
  }
  const { width, height, exif, xmp } = header;
  checkPixelCount(width, height);
  return {
    pages: 0,
    copiesSamples: true,
    capture: captureIn(exif, xmp),
    async decode(_page, { reduction }) {
      const samples = await decodeWhole(bytes, reduction);
      const wasTurned = (samples.cols - samples.rows) * (width - height) < 0;
      return {
        ...samples,
        original: wasTurned ? { rows: width, cols: height } : { rows: height, cols: width },
      };
    },
  };
};
