// What every reader of annotations gives. A reader only says what the file says: its meaning is decided for the whole set.
import type { Extent, Outline } from '../../../model/regions/outlines';
import type { Assumptions } from '../assumptions';

export interface DrawnShape {
  /** One point alone marks an object and gives no size. */
  outline: Outline;
  className?: string;
  hasSeveralClasses?: boolean;
  /** It has given its class to other shapes, and is no object itself. */
  onlyGivesClass?: boolean;
  /** NaN is none. */
  score?: number;
  /** The file says that a machine gave the class. */
  isMachines?: boolean;
  /** The same for the parts of one object. */
  group?: string;
  /** It has a mark that some tools give to a crowd, and others to anything painted with a brush. */
  mayBeCrowd?: boolean;
}

export interface Unused {
  /** It follows "It" or "Each". */
  reason: string;
}

/** A reader gives one for each entry of a file. */
export type Annotation = DrawnShape | Unused;

export const isShape = (annotation: Annotation): annotation is DrawnShape => 'outline' in annotation;

/** All that a file says of one picture. */
export interface AnnotatedPicture {
  /** As the file names it. It may have no ending. */
  name: string;
  /** To be tried where that names no picture. */
  otherName?: string;
  /** The size of the picture on which the outlines were drawn. It is 1 by 1 where they are shares. */
  extent?: Extent;
  annotations: Annotation[];
  /** Nobody has finished it, so having no shapes does not mean that it has no objects. */
  isUnfinished?: boolean;
}

/** Tells the user something about a file, in a clause. */
export type Note = (clause: string) => void;

export interface AnnotationFile {
  file: string;
  /** Parsed JSON or XML. */
  data: unknown;
  note: Note;
}

export interface AnnotationFormat {
  title: string;
  /** Null where the file is of another format. Failures are clauses. */
  read(file: AnnotationFile): AnnotatedPicture[] | null;
}

export interface Reading {
  assumptions: Assumptions;
  note(file: string, clause: string): void;
}

export const SHARES: Extent = { width: 1, height: 1 };

export const extentOf = (width: unknown, height: unknown): Extent | undefined =>
  Number(width) > 0 && Number(height) > 0 ? { width: Number(width), height: Number(height) } : undefined;

export const A_LINE: Unused = { reason: 'is a line, which encloses nothing' };
export const A_CROWD: Unused = { reason: 'marks a crowd, and not one object' };
export const TO_IGNORE: Unused = { reason: 'marks the background, or a part to ignore' };
export const A_TAG: Unused = { reason: 'is about the whole picture, and has no place in it' };
export const NO_PLACE: Unused = { reason: 'has no place that can be read' };
export const ofUnreadKind = (kind: string): Unused => ({
  reason: `is of the kind "${kind}", which Skewmix does not read`,
});
