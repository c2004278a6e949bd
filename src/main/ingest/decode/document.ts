import type { Depth, Levels, Range } from '../levels';
import type { WorkingCopy } from '../working-copy';

export interface Picture {
  copy: WorkingCopy;
  /** Of the original. */
  width: number;
  height: number;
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
  decode(page: number, levels: Levels): Promise<Picture | NeedsLevels>;
}
