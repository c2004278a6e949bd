import type { WorkingCopy } from '../../store/working-copy';
import type { Levels } from '../levels';
import { type Decoded, decodePages, forgetFiles, type PageRef, viewOriginal } from './files';
import { type Rendering, render } from './render';

export const decodeTasks = {
  decode: ({ refs, levels }: { refs: PageRef[]; levels: Levels }): Promise<Decoded[]> => decodePages(refs, levels),
  render: ({ copies, rendering }: { copies: WorkingCopy[]; rendering: Rendering }): Promise<Uint8Array> =>
    render(copies, rendering),
  view: (ref: PageRef): Promise<Uint8Array | null> => viewOriginal(ref).finally(forgetFiles),
};

export type DecodeTasks = typeof decodeTasks;
