// An item as its source has it, for the large view and for exports.
import { readFile } from 'node:fs/promises';
import { LIMITS } from '../../api/limits';
import type { Project } from '../store/project/project';
import { type Origin, readingRules, readOrigin } from '../store/sources/sources';
import type { JobContext } from '../workers/job';
import { readSlice } from './containers/slices';
import type { Encoding } from './decode/files';
import { decodersOf } from './decode-pool';
import { withLocated } from './locate';

/** WebP's own limit. */
export const LONGEST_VIEW_SIDE = 16_383;

export const placeOf = ({ file, entry, page, pages }: Origin): { file: string; entry: string; page?: number } => ({
  file,
  entry,
  page: pages ? page : undefined,
});

/** The bytes of the file, or of the entry of an archive. Null if they are gone. */
export const readOriginal = (job: JobContext, { file, entry }: Pick<Origin, 'file' | 'entry'>): Promise<Uint8Array | null> =>
  withLocated([{ file, entry }], job.signal, async ([ref]) => {
    if ('reason' in ref || ref.bytes > LIMITS.fileBytes) return null;
    return (ref.slice ? readSlice(ref.slice, ref.bytes) : readFile(file)).catch(() => null);
  });

const encoded = (job: JobContext, project: Project, id: number, encoding: Encoding): Promise<Uint8Array | null> =>
  withLocated([placeOf(readOrigin(project, id))], job.signal, async ([ref]) =>
    'reason' in ref
      ? null
      : decodersOf(job).use(job.signal, (child) => child.call('encode', { ref, levels: readingRules(project), encoding })),
  );

/** A WebP image of at most `side` pixels a side. Null if the source cannot be read. */
export const viewOriginal = (job: JobContext, project: Project, id: number, side: number): Promise<Uint8Array | null> =>
  encoded(job, project, id, { format: 'webp', side: Math.min(side, LONGEST_VIEW_SIDE) });

/** A PNG image of one page of a stack. Null if the source cannot be read. */
export const fullSizePage = (job: JobContext, project: Project, id: number): Promise<Uint8Array | null> =>
  encoded(job, project, id, { format: 'png', side: LONGEST_VIEW_SIDE });
