import type { Pixels, WorkingCopy } from '../../store/working-copy';
import type { Depth, Levels, Range } from '../levels';

export type Size = Pick<Pixels, 'rows' | 'cols'>;

export interface Picture {
  copy: WorkingCopy;
  /** The whole image at the size that was asked for, as rows × cols × RGB. */
  view?: Uint8Array;
  /** Of the original. */
  width: number;
  height: number;
}

/** An image that is ready to become a working copy: grey or RGB, and perhaps reduced already. */
export interface Raster extends Pick<Picture, 'width' | 'height' | 'view'> {
  pixels: Pixels;
}

/** A deep image that the given levels do not cover. It is decoded again once the import's range is known. */
export interface NeedsLevels {
  depth: Depth;
  seen: Range;
}

/** An opened file. Its failures are clauses, to follow the file's name. */
export interface Document {
  /** Zero for a file that is one image. */
  pages: number;
  /** It may reduce the image as it reads: to `size` if there is one, and otherwise to that of a working copy. */
  decode(page: number, levels: Levels, size?: Size): Promise<Raster | Picture | NeedsLevels>;
}
