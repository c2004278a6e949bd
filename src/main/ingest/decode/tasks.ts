import { mapInOrder } from '../../processes/in-order';
import type { Levels } from '../levels';
import type { WorkingCopy } from '../working-copy';
import { type Decoded, decodePage, forgetFiles, type PageRef, viewOriginal } from './files';
import { type Rendering, render } from './render';

export const decodeTasks = {
  async decode({ refs, levels }: { refs: PageRef[]; levels: Levels }): Promise<Decoded[]> {
    const results: Decoded[] = [];
    // With a few files queued, sharp's thread never waits for this one.
    const atOnce = refs.every(({ entry, page }) => !entry && page === undefined) ? 3 : 1;
    for await (const result of mapInOrder(refs, atOnce, (ref) => decodePage(ref, levels))) results.push(result);
    return results;
  },
  render: ({ copies, rendering }: { copies: WorkingCopy[]; rendering: Rendering }): Promise<Uint8Array> =>
    render(copies, rendering),
  view: (ref: PageRef): Promise<Uint8Array | null> => viewOriginal(ref).finally(forgetFiles),
};

export type DecodeTasks = typeof decodeTasks;
