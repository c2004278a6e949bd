// Reads a directory that sharp would refuse or misread, a block at a time.
import { range } from '../../../../model/numeric/arrays';
import type { Reduction, Samples } from '../document';
import { arrayLike, checkUnpackedSize, cutShort, longestSideFor } from '../samples';
import { blockDecoder, sampleTypeOf } from './blocks';
import type { Directory } from './directories';

/** The directory's `wanted` samples, in that order. Of a very large image it keeps every few rows and columns. */
export async function readPlanes(
  bytes: Buffer,
  directory: Directory,
  wanted: number[],
  reduction: Reduction,
): Promise<Samples> {
  const { isTiled, isPlanar, numbers } = directory;
  const [blockCols = 0] = isTiled ? await numbers('TileWidth') : [directory.cols];
  const [statedRows] = await numbers(isTiled ? 'TileLength' : 'RowsPerStrip');
  const blockRows = isTiled ? statedRows : Math.min(statedRows || Infinity, directory.rows);
  const inBlock = isPlanar ? 1 : directory.samples;
  const [offsets, lengths] = await Promise.all(
    (isTiled ? ['TileOffsets', 'TileByteCounts'] : ['StripOffsets', 'StripByteCounts']).map(numbers),
  );
  const across = Math.ceil(directory.cols / blockCols);
  const down = Math.ceil(directory.rows / blockRows);
  if (!(across * down * (isPlanar ? directory.samples : 1) <= offsets.length))
    throw new Error('the file is damaged');
  const type = sampleTypeOf(directory);
  checkUnpackedSize((blockRows * blockCols * inBlock * directory.bits) / 8);
  const decode = await blockDecoder(directory, { rows: blockRows, cols: blockCols, channels: inBlock });

  const step = Math.ceil(Math.max(directory.rows, directory.cols) / longestSideFor(reduction));
  const rows = Math.ceil(directory.rows / step);
  const cols = Math.ceil(directory.cols / step);
  const channels = wanted.length;
  const data = new type(rows * cols * channels);
  const noData = Number.parseFloat(await directory.text('GDAL_NODATA'));
  // GDAL leaves out the blocks that hold no data.
  if (noData) data.fill(noData);
  for (const plane of isPlanar ? new Set(wanted) : [0]) {
    const channelsHere = range(channels).filter((channel) => !isPlanar || wanted[channel] === plane);
    for (let block = 0; block < across * down; block++) {
      const index = plane * across * down + block;
      const top = Math.floor(block / across) * blockRows;
      const left = (block % across) * blockCols;
      const bottom = Math.min(top + blockRows, directory.rows);
      const right = Math.min(left + blockCols, directory.cols);
      const firstRow = Math.ceil(top / step);
      const firstCol = Math.ceil(left / step);
      if (lengths[index] === 0 || firstRow * step >= bottom) continue;
      const start = offsets[index] + directory.shift;
      const end = lengths[index] === undefined ? bytes.length : start + lengths[index];
      if (end > bytes.length) throw cutShort();
      const values = await decode(bytes.subarray(start, end), bottom - top);
      for (const channel of channelsHere) {
        for (let row = firstRow; row * step < bottom; row++) {
          let from =
            ((row * step - top) * blockCols + firstCol * step - left) * inBlock +
            (isPlanar ? 0 : wanted[channel]);
          for (let col = firstCol; col * step < right; col++, from += step * inBlock)
            data[(row * cols + col) * channels + channel] = values[from];
        }
      }
    }
  }
  const original = { rows: directory.rows, cols: directory.cols };
  const samples = { rows, cols, channels, data, original, noData: Number.isNaN(noData) ? undefined : noData };
  return oriented(samples, (await numbers('Orientation'))[0] ?? 1);
}

/** Turns and mirrors as the tag's eight values say. */
function oriented(samples: Samples & Required<Pick<Samples, 'original'>>, orientation: number): Samples {
  if (!(orientation >= 2 && orientation <= 8)) return samples;
  const { rows, cols, channels, original } = samples;
  const isTransposed = orientation >= 5;
  const flipsRows = [3, 4, 6, 7].includes(orientation);
  const flipsCols = [2, 3, 7, 8].includes(orientation);
  const data = arrayLike(samples.data, samples.data.length);
  for (let row = 0, from = 0; row < rows; row++) {
    for (let col = 0; col < cols; col++) {
      const y = flipsRows ? rows - 1 - row : row;
      const x = flipsCols ? cols - 1 - col : col;
      const to = (isTransposed ? x * rows + y : y * cols + x) * channels;
      for (let c = 0; c < channels; c++) data[to + c] = samples.data[from++];
    }
  }
  return isTransposed
    ? { ...samples, data, rows: cols, cols: rows, original: { rows: original.cols, cols: original.rows } }
    : { ...samples, data };
}
