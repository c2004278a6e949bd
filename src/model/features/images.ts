export interface ImageShape {
  rows: number;
  cols: number;
  /** 1 for grey, 3 for RGB. */
  channels: number;
}

/** Eight-bit images of one shape, one after another, with channels interleaved. */
export interface Images extends ImageShape {
  count: number;
  data: Uint8Array;
}

/** A colour's grey level by Rec. 601, as in Pillow and OpenCV. */
export const luma = (red: number, green: number, blue: number): number =>
  Math.round(0.299 * red + 0.587 * green + 0.114 * blue);

/** Each pixel is the mean of four. */
export function halved(images: Images): Images {
  const { count, channels, data: from } = images;
  const rows = images.rows >> 1;
  const cols = images.cols >> 1;
  const line = images.cols * channels;
  const data = new Uint8Array(count * rows * cols * channels);
  for (let row = 0, to = 0; row < count * rows; row++) {
    const start = (Math.floor(row / rows) * images.rows + 2 * (row % rows)) * line;
    for (let x = 0; x < cols; x++) {
      for (let at = start + 2 * x * channels, end = at + channels; at < end; at++) {
        data[to++] = (from[at] + from[at + channels] + from[at + line] + from[at + line + channels] + 2) >> 2;
      }
    }
  }
  return { count, rows, cols, channels, data };
}

/** A cell's Gaussian has this deviation, in cells, so that neighbours overlap and a small shift changes little. */
const POOLING_WIDTH = 0.45;

/** Cells × `size`: for each cell along a side, Gaussian weights on the side's positions. */
export function poolingWeights(size: number, cells: number): Float32Array {
  return Float32Array.from({ length: cells * size }, (_, at) => {
    const centre = ((Math.floor(at / size) + 0.5) * size) / cells - 0.5;
    return Math.exp(-0.5 * (((at % size) - centre) / ((POOLING_WIDTH * size) / cells)) ** 2);
  });
}
