import type { WorkingCopy } from '../../formats/working-copy';
import type { Levels } from '../levels';
import type { Size } from '../readers/document';
import { checksumOfFile, type PageRef } from './documents';
import { type Decoded, decodePages, type Encoding, encodePage, viewOfSource } from './files';
import { framePictures } from './frames';
import { orientationOf, readMask } from './masks';
import { cropRegions, drawOver, encodeFrames, findInPicture, traceInBox } from './regions';
import { pixelsOf, type Rendering, render, viewOf } from './render';
import { type EditQuestion, isEdit } from './resemblance';

/** Null is an item that has no view. */
export type Viewable = { copy: WorkingCopy } | { ref: PageRef; digest?: string } | null;

export const decodeTasks = {
  decode: ({ refs, levels, view }: { refs: PageRef[]; levels: Levels; view?: Size }): Promise<Decoded[]> =>
    decodePages(refs, levels, view),
  async sourceViews({
    items,
    levels,
    size,
  }: {
    items: Viewable[];
    levels: Levels;
    size: Size;
  }): Promise<(Uint8Array | null)[]> {
    const views: (Uint8Array | null)[] = [];
    for (const item of items)
      views.push(
        item &&
          (await ('copy' in item
            ? viewOf(await pixelsOf(item.copy), size)
            : viewOfSource(item.ref, levels, size, item.digest))),
      );
    return views;
  },
  framePictures,
  findInPicture,
  traceInBox,
  cropRegions,
  encodeFrames,
  drawOver,
  orientationOf,
  readMask,
  checksums: (files: string[]): (string | null)[] => files.map(checksumOfFile),
  areEdits: (pairs: EditQuestion[]): Promise<boolean[]> => Promise.all(pairs.map(isEdit)),
  render: ({ copies, rendering }: { copies: WorkingCopy[]; rendering: Rendering }): Promise<Uint8Array> =>
    render(copies, rendering),
  encode: ({
    ref,
    levels,
    encoding,
  }: {
    ref: PageRef;
    levels: Levels;
    encoding: Encoding;
  }): Promise<Uint8Array | null> => encodePage(ref, levels, encoding),
};

export type DecodeTasks = typeof decodeTasks;
