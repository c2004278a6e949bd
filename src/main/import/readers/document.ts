import type { Pixels, WorkingCopy } from '../../store/working-copy';
import type { Depth, Levels, Range } from '../levels';

export interface Picture {
  copy: WorkingCopy;
  /** Of the original. */
  width: number;
  height: number;
}

/** An image that is ready to become a working copy: grey or RGB, and perhaps reduced already. */
export interface Raster extends Omit<Picture, 'copy'> {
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
  decode(page: number, levels: Levels): Promise<Raster | Picture | NeedsLevels>;
}
