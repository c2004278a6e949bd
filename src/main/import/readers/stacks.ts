import { LIMITS } from '../../../api/limits';
import { number } from '../../../api/wording';
import { bytesOf } from '../../store/bytes';
import { fitsInCopy } from '../../store/working-copy';
import type { Document } from './document';
import { type NumericArray, readArray } from './numeric-array';
import { checkPixelCount, rasterOf } from './samples';

const SMALLEST_IMAGE_SIDE = 8;

function checkFinite(array: NumericArray, [count, rows, cols]: number[]): void {
  for (let position = 0; position < count * rows * cols; position++) {
    const value = array.at(position);
    if (Number.isFinite(value)) continue;
    const place = `matrix ${Math.floor(position / (rows * cols))}, row ${Math.floor(position / cols) % rows}, column ${position % cols}`;
    throw new Error(`it holds ${value} at ${place} (counting from 0); fill in or drop the missing values`);
  }
}

/** Bytes in a picture's shape are images. Anything else is a matrix, and keeps its exact values. */
export function stackDocument(bytes: Buffer): Document {
  const array = readArray(bytes);
  const { shape } = array;
  const [count, rows, cols, channels = 1] = shape;
  if (shape.length === 1 || array.isText) throw new Error('it is a list of labels, so read it as a label table');
  if (shape.length < 3 || shape.length > 4 || (channels !== 1 && !(array.isBytes && channels <= 4))) {
    throw new Error(`its shape is (${shape.join(', ')}), not N×n×p; reshape vectors to N×1×d, and one matrix to 1×n×p`);
  }
  if (count > LIMITS.items) throw new Error(`it holds ${number(count)} items, over the limit of ${number(LIMITS.items)}`);
  const size = rows * cols * channels;
  const valuesOf = <Values extends Uint8Array | Float64Array>(page: number, values: Values): Values => {
    for (let e = 0; e < size; e++) values[e] = array.at(page * size + e) as number;
    return values;
  };

  if (channels > 1 || (array.isBytes && Math.min(rows, cols) >= SMALLEST_IMAGE_SIDE && fitsInCopy(rows, cols))) {
    checkPixelCount(cols, rows);
    return {
      pages: count,
      decode: async (page) => rasterOf({ rows, cols, channels, data: valuesOf(page, new Uint8Array(size)) }, cols, rows, {}),
    };
  }
  if (Math.max(rows, cols) > LIMITS.matrixSide || size > LIMITS.matrixValues) {
    throw new Error(
      `its matrices are ${rows}×${cols}, over the limit of ${number(LIMITS.matrixSide)} a side and ${number(LIMITS.matrixValues)} values`,
    );
  }
  checkFinite(array, shape);
  return {
    pages: count,
    decode: async (page) => ({
      copy: { encoding: 'float64', rows, cols, channels: 1, data: bytesOf(valuesOf(page, new Float64Array(size))) },
      width: cols,
      height: rows,
    }),
  };
}
