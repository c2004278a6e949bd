import sharp, { type Metadata, type Sharp } from 'sharp';
import { bufferOf } from '../../bytes';
import type { Levels } from '../levels';
import { fitsInCopy } from '../working-copy';
import type { Document, NeedsLevels, Picture } from './document';
import { checkPixelCount, jpegCopy, pictureOf, shrunk } from './samples';
import type { Format } from './sniff';

export const openWithSharp = (bytes: Buffer, page = 0): Sharp =>
  sharp(bytes, { page, autoOrient: true, failOn: 'error', limitInputPixels: false });

async function decodePage(image: Sharp, metadata: Metadata, levels: Levels): Promise<Picture | NeedsLevels> {
  const { width, height } = metadata.autoOrient;
  checkPixelCount(width, height);
  const { space, depth, hasAlpha, channels } = metadata;
  if (channels > 4 && space !== 'cmyk') throw new Error(`it has ${channels} channels, and Skewmix reads grey or colour images`);
  if (depth !== 'uchar' && space !== 'cmyk') {
    // Kept in its own space, or sharp would rescale it. The linear kernel cannot overshoot the true range.
    const own = shrunk(image.pipelineColourspace(space), 'linear').toColourspace(space);
    const { data, info } = await own.raw({ depth: 'float' }).toBuffer({ resolveWithObject: true });
    const samples = { rows: info.height, cols: info.width, channels: info.channels, data: new Float32Array(bufferOf(data)) };
    return pictureOf(samples, width, height, levels, depth === 'float' || depth === 'double' ? 'float' : 'integer');
  }
  if (!hasAlpha && !fitsInCopy(height, width)) return { copy: await jpegCopy(image, channels === 1), width, height };
  const { data, info } = await shrunk(image).toColourspace('srgb').raw().toBuffer({ resolveWithObject: true });
  return pictureOf({ rows: info.height, cols: info.width, channels: info.channels, data }, width, height, levels);
}

/** A JPEG's size and channels, from its first eight-bit frame header. Asking sharp would add a sixth to its time. */
function jpegFrame(bytes: Buffer): { width: number; height: number; channels: number } | null {
  for (let at = 2; at + 10 <= bytes.length && bytes[at] === 0xff; at += 2 + bytes.readUInt16BE(at + 2)) {
    const marker = bytes[at + 1];
    if (marker >= 0xc0 && marker <= 0xc2)
      return bytes[at + 4] === 8
        ? { height: bytes.readUInt16BE(at + 5), width: bytes.readUInt16BE(at + 7), channels: bytes[at + 9] }
        : null;
    if (marker === 0xff || (marker < 0xdb && marker !== 0xc4)) break;
  }
  return null;
}

export async function sharpDocument(bytes: Buffer, format: Format): Promise<Document> {
  const first = openWithSharp(bytes);
  const frame = format === 'jpeg' ? jpegFrame(bytes) : null;
  if (frame && !fitsInCopy(frame.height, frame.width)) {
    const { width, height, channels } = frame;
    checkPixelCount(width, height);
    const decode = async (): Promise<Picture> => {
      const copy = await jpegCopy(first, channels === 1);
      const wasTurned = (copy.cols - copy.rows) * (width - height) < 0;
      return wasTurned ? { copy, width: height, height: width } : { copy, width, height };
    };
    return { pages: 0, decode };
  }
  const metadata = await first.metadata();
  // Frames of an animation are not separate items; pages of a TIFF are.
  const pages = format === 'tiff' && (metadata.pages ?? 1) > 1 ? (metadata.pages as number) : 0;
  return {
    pages,
    async decode(page, levels) {
      const image = pages ? openWithSharp(bytes, page) : first;
      return decodePage(image, pages ? await image.metadata() : metadata, levels);
    },
  };
}
