// What is asked of a reading of many files, and what it gives.
import type { Range } from '../../api/imports';
import type { FileRef } from './decode/documents';
import type { Picture } from './decode/pictures';
import type { Depth, Levels } from './levels';
import type { Size } from './readers/document';

export interface Page<File> {
  source: File;
  page: number;
  /** Zero for a file that is one image. A video's frame has what `frameAt` gives. */
  pages: number;
}

export type ReadPage<File> = Page<File> & (Picture | { reason: string });

export interface Reading<File> {
  refOf(file: File): FileRef;
  levels: Levels;
  /** Unless `levels` are final, deep images wait until the end. This is given their own ranges, and returns the levels for them. */
  chooseLevels?(seen: Record<Depth, Range[]>): Promise<Levels>;
  /** Asks for each image's `view` at this size. */
  view?: Size;
  /** Why images, or matrices of this size, are not wanted from this file; as a clause. */
  refuses?(file: File, matrix?: Size): string | undefined;
  /** Which of a file's pages are wanted. */
  wants?(file: File, page: number, pages: number): boolean;
  /** The milliseconds between the frames that are wanted of a video. Left out, the `levels` say. */
  intervalsOf?(file: File): number[] | undefined;
  /** Told when a video has been read whole, with a time in milliseconds by which it ends. */
  onVideoEnd?(checksum: string, endsBy: number): void;
  /** Told when a file turns out to have pages. */
  onPages?(wanted: number): void;
  /** Told when a deep image has been measured, and must wait. */
  onWaiting?(count: number): void;
}
