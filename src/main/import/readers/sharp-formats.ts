import sharp, { type Metadata, type Sharp } from 'sharp';
import { bufferOf } from '../../store/bytes';
import type { Levels } from '../levels';
import type { Document, NeedsLevels, Raster, Size } from './document';
import { readJpegHeader } from './jpeg';
import { checkPixelCount, rasterOf, resized, type Samples } from './samples';
import type { Format } from './sniff';

export const openWithSharp = (bytes: Buffer, page = 0): Sharp =>
  sharp(bytes, { page, autoOrient: true, failOn: 'error', limitInputPixels: false });

async function reduced(image: Sharp, size?: Size): Promise<Samples> {
  const { data, info } = await resized(image, size).toColourspace('srgb').raw().toBuffer({ resolveWithObject: true });
  return { rows: info.height, cols: info.width, channels: info.channels, data };
}

async function decodePage(image: Sharp, metadata: Metadata, levels: Levels, size?: Size): Promise<Raster | NeedsLevels> {
  const { width, height } = metadata.autoOrient;
  checkPixelCount(width, height);
  const { space, depth, channels } = metadata;
  if (channels > 4 && space !== 'cmyk') throw new Error(`it has ${channels} channels, and Skewmix reads grey or colour images`);
  if (depth !== 'uchar' && space !== 'cmyk') {
    // Kept in its own space, or sharp would rescale it. The linear kernel cannot overshoot the true range.
    const own = resized(image.pipelineColourspace(space), size, 'linear').toColourspace(space);
    const { data, info } = await own.raw({ depth: 'float' }).toBuffer({ resolveWithObject: true });
    const samples = { rows: info.height, cols: info.width, channels: info.channels, data: new Float32Array(bufferOf(data)) };
    return rasterOf(samples, width, height, levels, depth === 'float' || depth === 'double' ? 'float' : 'integer');
  }
  return rasterOf(await reduced(image, size), width, height, levels);
}

export async function sharpDocument(bytes: Buffer, format: Format): Promise<Document> {
  // Asking sharp for a JPEG's size would add a tenth to its time.
  const header = format === 'jpeg' ? readJpegHeader(bytes) : null;
  if (header) {
    const { width, height } = header;
    checkPixelCount(width, height);
    const decode = async (_page: number, _levels: Levels, size?: Size): Promise<Raster | NeedsLevels> => {
      const samples = await reduced(openWithSharp(bytes), size);
      const wasTurned = (samples.cols - samples.rows) * (width - height) < 0;
      return wasTurned ? rasterOf(samples, height, width, {}) : rasterOf(samples, width, height, {});
    };
    return { pages: 0, decode };
  }
  const metadata = await openWithSharp(bytes).metadata();
  // Frames of an animation are not separate items; pages of a TIFF are.
  const pages = format === 'tiff' && (metadata.pages ?? 1) > 1 ? (metadata.pages as number) : 0;
  return {
    pages,
    async decode(page, levels, size) {
      const image = openWithSharp(bytes, page);
      return decodePage(image, pages ? await image.metadata() : metadata, levels, size);
    },
  };
}
