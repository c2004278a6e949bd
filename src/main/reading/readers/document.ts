import type { ReadingRules } from '../../../api/imports';
import type { Box } from '../../../model/regions/outlines';
import type { Pixels } from '../../formats/working-copy';
import type { Guess } from '../guesses';
import type { Demuxer } from '../video/demuxers';
import type { Capture } from './exif';

export type Size = Pick<Pixels, 'rows' | 'cols'>;

export type SampleArray =
  Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array | Float32Array | Float64Array;

/** A decoded image, as rows × cols × channels. Any array but bytes is deep, and needs a range. */
export interface Samples extends Size {
  channels: number;
  data: SampleArray;
  /** The last channel is transparency. It is set only when the file says so. */
  hasAlpha?: boolean;
  /** The file holds fractions, and not whole numbers. */
  isFloat?: boolean;
  /** The lowest value is white. */
  isInverted?: boolean;
  /** The value that the file declares to be no measurement. */
  noData?: number;
  /** The channels are measurements that the file does not call red, green and blue. */
  isMultiband?: boolean;
  /** Set by a reader that has read only the bands that `chosenBands` names: how many the file has. */
  bandsInFile?: number;
  /** Set by a reader that has reduced the image. */
  original?: Size;
  /** It is the area that was asked for, and not the whole image. */
  isArea?: boolean;
}

/** The largest that the image will be needed. A reader may reduce it as it reads. */
export interface Reduction extends Size {
  /** `fill` stretches the whole image to the size, and `inside` keeps its shape and never enlarges it. */
  fit: 'fill' | 'inside';
  /** Only this part is needed, and the size is its own. A reader that cuts it out says so, and any other gives the whole. */
  area?: Box;
}

export interface Wanted extends Pick<ReadingRules, 'bands'> {
  reduction: Reduction;
}

/** An opened file. Its failures are clauses, to follow the file's name. */
export interface Document {
  /** Zero for a file that is one image. */
  pages: number;
  /** Set when the pages are matrices of this size, which keep their exact values, and not images. */
  matrix?: Size;
  /** Set for a video, whose pages are times in milliseconds. */
  demuxer?: Demuxer;
  guesses?: Guess[];
  capture?: Capture;
  /** Of the file's bytes, if it is one image and not in an archive. */
  checksum?: string;
  /** No samples that it gives are a view of the file's bytes, so those can be freed while the samples are in use. */
  copiesSamples?: boolean;
  decode(page: number, wanted: Wanted): Promise<Samples>;
  /** Frees the file's bytes. Nothing can be decoded after it. */
  close?(): void;
}

export type Reader = (bytes: Buffer, rules: Pick<ReadingRules, 'arrays'>) => Promise<Document>;
