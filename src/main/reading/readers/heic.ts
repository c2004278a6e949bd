import libheif from 'libheif-js/wasm-bundle.js';
import { bytesOf } from '../../formats/bytes';
import type { Reader } from './document';
import { captureIn } from './exif';
import { checkPixelCount, oneImage } from './samples';
import { openWithSharp } from './sharp-formats';

/** A file may hold several images, and names the one that it stands for. */
export const open: Reader = async (bytes) => {
  await libheif.ready;
  const decoder = new libheif.HeifDecoder();
  const images = decoder.decode(bytes);
  try {
    const image = images.find((each) => each.is_primary()) ?? images[0];
    if (!image) throw new Error('the file is cut short or damaged');
    const width = image.get_width();
    const height = image.get_height();
    checkPixelCount(width, height);
    const data = new Uint8ClampedArray(4 * width * height);
    if (!(await new Promise((done) => image.display({ data, width, height }, done))))
      throw new Error('the file is cut short or damaged');
    // sharp can read the header, though its own build cannot decode the pixels.
    const metadata = await openWithSharp(bytes)
      .metadata()
      .catch(() => undefined);
    return oneImage(
      { rows: height, cols: width, channels: 4, hasAlpha: true, data: bytesOf(data) },
      captureIn(metadata?.exif, metadata?.xmp),
    );
  } finally {
    for (const image of images) image.free();
    decoder.decoder?.delete();
  }
};
