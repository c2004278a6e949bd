import { type Matrix, toMatrix } from '../numeric/stack';
import { UserError } from '../user-error';
import { luma } from './images';
import { jitterZeros } from './paper-pixels';
import { type GreyImage, pointSample, smoothSample } from './resampling';

/** How an exported model's images became matrices. The last three belong to the recipe `paper`. */
export interface ImageRecipe {
  name: string;
  size?: { rows: number; cols: number };
  resample?: string;
  noise?: number;
  offset?: number;
  seed?: number;
}

/** Rows of pixels, each a grey level or [red, green, blue], in whole numbers from 0 to 255. */
export type ImageRows = readonly ArrayLike<number | readonly number[]>[];

const isLevel = (value: number): boolean => Number.isInteger(value) && value >= 0 && value <= 255;

function toGrey(image: ImageRows): GreyImage {
  const rows = image?.length;
  const cols = image?.[0]?.length;
  if (!Array.isArray(image) || !rows || !cols || image.some((row) => row?.length !== cols))
    throw new UserError('Give the image as an array of rows of pixels, all of one length.');
  const data = Uint8Array.from({ length: rows * cols }, (_, e) => {
    const row = Math.floor(e / cols);
    const col = e % cols;
    const pixel = image[row][col];
    if (isLevel(pixel)) return pixel;
    // Rec. 601 luma, as the app takes it.
    if (pixel?.length === 3 && pixel.every(isLevel)) return luma(pixel[0], pixel[1], pixel[2]);
    throw new UserError(
      `The image holds ${pixel} at row ${row}, column ${col}. A pixel is a whole number from 0 to 255, or three of them.`,
    );
  });
  return { rows, cols, data };
}

/** The matrix that a model exported from a `paper` or `plain` run expects for an image: grey, resized, and with any noise. */
export function prepareImage(model: { recipe?: ImageRecipe }, image: ImageRows): Matrix {
  const {
    name,
    size,
    resample,
    noise = Number.NaN,
    offset = Number.NaN,
    seed = Number.NaN,
  } = model?.recipe ?? {};
  if (name === 'auto')
    throw new UserError(
      'This model is from the automatic recipe, whose features only Skewmix computes. Use "skewmix predict".',
    );
  if (name !== 'paper' && name !== 'plain')
    throw new UserError(
      'This model has no image recipe. Export one from a "paper" or "plain" run, or pass your matrices as they are.',
    );
  const { rows = 0, cols = 0 } = size ?? {};
  const isWhole = [rows, cols].every((side) => Number.isInteger(side) && side > 0);
  if (!isWhole || (name === 'paper' && !Number.isFinite(noise + offset + seed)))
    throw new UserError('The recipe of this model is damaged. Export the model again.');
  const grey = (resample === 'point' ? pointSample : smoothSample)(toGrey(image), rows, cols);
  const values =
    name === 'paper'
      ? jitterZeros(new Float64Array(grey.length), grey, grey.length, { noise, offset, seed })
      : grey;
  return toMatrix(values, rows, cols);
}
