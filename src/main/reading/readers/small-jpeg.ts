// libjpeg-turbo in WebAssembly. It gives the pixels that sharp gives, and for a small image a sharp pipeline costs several times more.
import load, { type Decoder, type Encoder } from '@cornerstonejs/codec-libjpeg-turbo-8bit/wasmjs';
import { roundUp } from '../../../model/numeric/arrays';
import { bytesOf } from '../../formats/bytes';
import type { Pixels } from '../../formats/working-copy';

const QUALITY = 95;
/** The codec's name for 4:2:0. */
const HALVED_COLOUR = 2;
/** Beyond this, sharp's shrinking while it decodes makes up for its pipeline. */
const SMALL_PIXELS = 320 * 320;
const MARKER = { firstFrame: 0xc0, lastFrame: 0xc2, exif: 0xe1, profile: 0xe2, scan: 0xda, end: 0xffd9 };

let loaded: Promise<{ decoder: Decoder; encoder: Encoder }> | undefined;

function codec(): NonNullable<typeof loaded> {
  loaded ??= load().then(({ JPEGDecoder, JPEGEncoder }) => ({
    decoder: new JPEGDecoder(),
    encoder: new JPEGEncoder(),
  }));
  return loaded;
}

export interface JpegHeader {
  width: number;
  height: number;
  channels: number;
  /** Whether it may ask to be turned, or have a colour profile. */
  hasMetadata: boolean;
  exif?: Buffer;
  xmp?: Buffer;
}

/** Null for any but an ordinary eight-bit JPEG. */
export function readJpegHeader(bytes: Buffer): JpegHeader | null {
  let frame: number | undefined;
  let hasMetadata = false;
  const segments: Record<string, Buffer> = {};
  for (let at = 2; at + 10 <= bytes.length && bytes[at] === 0xff; at += 2 + bytes.readUInt16BE(at + 2)) {
    const marker = bytes[at + 1];
    if (marker === 0xff) break;
    if (marker >= MARKER.firstFrame && marker <= MARKER.lastFrame) frame ??= at;
    hasMetadata ||= marker === MARKER.exif || marker === MARKER.profile;
    if (marker === MARKER.exif)
      segments[bytes.toString('latin1', at + 4, at + 8)] ??= bytes.subarray(
        at + 4,
        at + 2 + bytes.readUInt16BE(at + 2),
      );
    if (marker !== MARKER.scan) continue;
    if (frame === undefined || bytes[frame + 4] !== 8) break;
    return {
      height: bytes.readUInt16BE(frame + 5),
      width: bytes.readUInt16BE(frame + 7),
      channels: bytes[frame + 9],
      hasMetadata,
      exif: segments.Exif,
      // Its segment begins with the address of its namespace.
      xmp: segments.http,
    };
  }
  return null;
}

/** Null for a JPEG that is large, unusual or damaged. sharp has the last word on those. */
export async function decodeSmallJpeg(bytes: Buffer): Promise<Pixels | null> {
  const header = readJpegHeader(bytes);
  if (!header || header.hasMetadata || bytes.readUInt16BE(bytes.length - 2) !== MARKER.end) return null;
  const { width: cols, height: rows, channels } = header;
  if (rows * cols === 0 || rows * cols > SMALL_PIXELS || (channels !== 1 && channels !== 3)) return null;
  const { decoder } = await codec();
  try {
    decoder.getEncodedBuffer(bytes.length).set(bytes);
    decoder.decode();
    const data = bytesOf(decoder.getDecodedBuffer());
    return data.length === rows * cols * channels ? { rows, cols, channels, data } : null;
  } catch {
    // A failure leaves the codec's memory untidy.
    loaded = undefined;
    return null;
  }
}

/** Takes an image whose longer side is that of a working copy. */
export async function encodeJpeg({ rows, cols, channels, data }: Pixels): Promise<Uint8Array> {
  const { encoder } = await codec();
  // The bit depth below is false, and has to be. The codec sizes its output buffer from the depth and offers no other way
  // to set it, and a noisy or thin image overruns a buffer that is only as long as its pixels. It reads one byte a sample
  // whatever the depth, so a greater one changes nothing but the room for libjpeg-turbo's worst case.
  const worstBytes =
    2048 +
    (channels === 1 ? 2 * roundUp(rows, 8) * roundUp(cols, 8) : 3 * roundUp(rows, 16) * roundUp(cols, 16));
  const bitsPerSample = 8 * Math.ceil(worstBytes / data.length) - 1;
  encoder
    .getDecodedBuffer({ width: cols, height: rows, bitsPerSample, componentCount: channels, isSigned: false })
    .set(data);
  encoder.setQuality(QUALITY);
  encoder.setProgressive(0);
  encoder.setSubSampling(HALVED_COLOUR);
  encoder.encode();
  return bytesOf(encoder.getEncodedBuffer());
}
