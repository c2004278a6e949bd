import type { Pixels } from '../../formats/working-copy';

const HEADER = /^P6\n(\d+) (\d+)\n255\n/;
const LONGEST_HEADER = 24;

/** The images in a stream of PPM files, as ffmpeg writes them. Each has a buffer of its own. */
export async function* ppmImages(stream: AsyncIterable<Buffer>): AsyncGenerator<Pixels> {
  let image: Pixels | undefined;
  let filled = 0;
  let rest: Buffer = Buffer.alloc(0);
  for await (const piece of stream) {
    rest = rest.length > 0 ? Buffer.concat([rest, piece]) : piece;
    while (rest.length > 0) {
      if (!image) {
        const header = HEADER.exec(rest.toString('latin1', 0, LONGEST_HEADER));
        if (!header && rest.length < LONGEST_HEADER) break;
        if (!header) throw new Error('the program that was taken for ffmpeg gave no pictures');
        const cols = Number(header[1]);
        const rows = Number(header[2]);
        image = { rows, cols, channels: 3, data: new Uint8Array(3 * rows * cols) };
        filled = 0;
        rest = rest.subarray(header[0].length);
      }
      const copied = rest.copy(image.data, filled);
      filled += copied;
      rest = rest.subarray(copied);
      if (filled < image.data.length) break;
      yield image;
      image = undefined;
    }
  }
}
