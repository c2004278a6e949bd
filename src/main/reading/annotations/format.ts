import { type Box, cornersOf, type Extent, type Outline } from '../../../model/regions/outlines';

export interface Annotation {
  /** One point alone marks an object and gives no size. */
  outline: Outline;
  /** Only where a person gave it. */
  className?: string;
}

/** All that a file says of one picture. */
export interface AnnotatedPicture {
  /** As the file names it. It may have no ending. */
  name: string;
  /** To be tried where that names no picture. */
  otherName?: string;
  /** The size of the picture on which the outlines were drawn. It is 1 by 1 where they are shares. */
  extent?: Extent;
  annotations: Annotation[];
}

export interface AnnotationFile {
  file: string;
  text: string;
  /** Parsed, where the file is JSON or XML. */
  data: unknown;
}

export interface AnnotationFormat {
  title: string;
  /** Null where the file is of another format. Failures are clauses. `note` tells the user of something that was assumed. */
  read(file: AnnotationFile, note: (clause: string) => void): AnnotatedPicture[] | null;
}

export const SHARES: Extent = { width: 1, height: 1 };

export const boxOutline = ([x, y, w, h]: number[]): Outline =>
  cornersOf({ x, y, w: Math.max(0, w), h: Math.max(0, h) } satisfies Box);
export const cornerOutline = ([left, top, right, bottom]: number[]): Outline =>
  cornersOf({ x: left, y: top, w: right - left, h: bottom - top });

export const pairsOf = (values: number[]): Outline =>
  values.flatMap((x, i): Outline => (i % 2 === 0 ? [[x, values[i + 1]]] : []));

const ELLIPSE_CORNERS = 24;

export const ellipseOutline = (x: number, y: number, across: number, down: number): Outline =>
  Array.from({ length: ELLIPSE_CORNERS }, (_, i) => [
    x + across * Math.cos((2 * Math.PI * i) / ELLIPSE_CORNERS),
    y + down * Math.sin((2 * Math.PI * i) / ELLIPSE_CORNERS),
  ]);

/** Clockwise, as the picture is seen. */
export function turned(outline: Outline, [x, y]: [number, number], degrees = 0): Outline {
  const cos = Math.cos((degrees * Math.PI) / 180);
  const sin = Math.sin((degrees * Math.PI) / 180);
  return outline.map(([px, py]) => [
    x + (px - x) * cos - (py - y) * sin,
    y + (px - x) * sin + (py - y) * cos,
  ]);
}

export const extentOf = (width: unknown, height: unknown): Extent | undefined =>
  Number(width) > 0 && Number(height) > 0 ? { width: Number(width), height: Number(height) } : undefined;
