import { losslessPixels, type WorkingCopy } from '../../store/working-copy';
import type { Levels } from '../levels';
import type { Size } from '../readers/document';
import { type Decoded, decodePages, forgetFiles, type PageRef, viewOfSource, viewOriginal } from './files';
import { type Rendering, render, viewOf } from './render';

export type Viewable = { copy: WorkingCopy } | { ref: PageRef; digest: string; levels: Levels };

export const decodeTasks = {
  decode: ({ refs, levels, view }: { refs: PageRef[]; levels: Levels; view?: Size }): Promise<Decoded[]> =>
    decodePages(refs, levels, view),
  async sourceViews({ items, size }: { items: Viewable[]; size: Size }): Promise<(Uint8Array | null)[]> {
    const views: (Uint8Array | null)[] = [];
    for (const item of items)
      views.push(
        await ('copy' in item ? viewOf(losslessPixels(item.copy), size) : viewOfSource(item.ref, item.digest, item.levels, size)),
      );
    return views;
  },
  render: ({ copies, rendering }: { copies: WorkingCopy[]; rendering: Rendering }): Promise<Uint8Array> =>
    render(copies, rendering),
  view: (ref: PageRef): Promise<Uint8Array | null> => viewOriginal(ref).finally(forgetFiles),
};

export type DecodeTasks = typeof decodeTasks;
