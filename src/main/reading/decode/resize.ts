import { groupBy, range } from '../../../model/numeric/arrays';
import { asBuffer } from '../../formats/bytes';
import type { Pixels } from '../../formats/working-copy';
import type { Size } from '../readers/document';
import { fromRaw } from '../readers/samples';

async function stretch(pixels: Pixels, rows: number, cols: number): Promise<Uint8Array> {
  if (pixels.rows === rows && pixels.cols === cols) return pixels.data;
  // sharp's default fit would crop.
  return fromRaw(pixels)
    .resize(cols, rows, { fit: 'fill' })
    .toColourspace(pixels.channels === 1 ? 'b-w' : 'srgb')
    .raw()
    .toBuffer();
}

/** Cuts each block into `lines` lines, and deals them out: every block's first line, then every second, and so on. */
function interleave(blocks: Uint8Array[], lines: number): Uint8Array {
  const length = blocks[0].length / lines;
  const out = Buffer.allocUnsafe(blocks.length * lines * length);
  for (const [i, block] of blocks.map(asBuffer).entries()) {
    for (let line = 0; line < lines; line++)
      block.copy(out, (line * blocks.length + i) * length, line * length, (line + 1) * length);
  }
  return out;
}

const split = (data: Uint8Array, parts: number): Uint8Array[] =>
  range(parts).map((i) => data.subarray((i * data.length) / parts, ((i + 1) * data.length) / parts));

/**
 * Shrinks images of one shape in two pipelines: side by side for the height, then stacked for the width.
 * Nothing bleeds between them, and the bytes are those that a pipeline for each would give.
 */
async function shrinkTogether(images: Pixels[], rows: number, cols: number): Promise<Uint8Array[]> {
  const [first] = images;
  const count = images.length;
  const wide = interleave(
    images.map(({ data }) => data),
    first.rows,
  );
  const short = await stretch({ ...first, cols: first.cols * count, data: wide }, rows, first.cols * count);
  const done = await stretch(
    { ...first, rows: rows * count, data: interleave(split(short, rows), count) },
    rows * count,
    cols,
  );
  return split(done, count);
}

/** Stretches each image to the size that its shape calls for, in as few pipelines as can be. */
export async function resizeAll(images: Pixels[], sizeFor: (shape: Size) => Size): Promise<Pixels[]> {
  const resized = [...images];
  const shapeOf = (i: number): string => `${images[i].rows} ${images[i].cols} ${images[i].channels}`;
  for (const members of groupBy(range(images.length), shapeOf).values()) {
    const group = members.map((i) => images[i]);
    const [first] = group;
    const { rows, cols } = sizeFor(first);
    if (rows === first.rows && cols === first.cols) continue;
    const results =
      group.length > 1 && rows <= first.rows && cols <= first.cols
        ? await shrinkTogether(group, rows, cols)
        : await Promise.all(group.map((image) => stretch(image, rows, cols)));
    for (const [j, i] of members.entries())
      resized[i] = { rows, cols, channels: first.channels, data: results[j] };
  }
  return resized;
}
