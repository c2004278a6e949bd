// The features that a project's images have for one task, whichever extractors gave them.
import type { BuiltInFeatures } from '../../model/features/built-in';
import type { Described } from '../../model/features/feature-sets';
import type { Dense } from '../../model/numeric/dense';
import type { ModelFile } from '../store/model-file';
import { pack } from '../store/packing';
import type { Project } from '../store/project';
import type { JobContext } from '../workers/job';
import { builtInExtractor } from './built-in';
import { extract } from './cache';

export interface ProjectFeatures {
  /** Differs whenever any image's features may. */
  key: string;
  read(ids: ArrayLike<number>): Described;
  /** What a model file needs to describe new images in the same way. */
  modelParts(): Pick<ModelFile, 'encoder'>;
}

export const builtInPart = (scores: Dense, { variances, dimensions, joins, natural }: BuiltInFeatures): Described['builtIn'] => ({
  scores,
  space: { variances, dimensions, joins, natural },
});

/** Describes those of `ids` that need it. It borrows fit processes, so call it while none is borrowed. */
export async function projectFeatures(
  project: Project,
  job: JobContext,
  ids: Int32Array,
  { relearn }: { relearn?: boolean } = {},
): Promise<ProjectFeatures> {
  const builtIn = await extract(project, job, builtInExtractor(project, job), ids, relearn);
  return {
    key: builtIn.key,
    read: (wanted) => ({ builtIn: builtInPart(builtIn.rows(wanted), builtIn.learned) }),
    modelParts: () => ({ encoder: pack(builtIn.learned) }),
  };
}

/** About 15 MB of features. */
const IMAGES_AT_ONCE = 4096;

/** `ids` in pieces small enough to send to a process. */
export const piecesOf = (ids: Int32Array): Int32Array[] =>
  Array.from({ length: Math.ceil(ids.length / IMAGES_AT_ONCE) }, (_, i) =>
    ids.subarray(i * IMAGES_AT_ONCE, (i + 1) * IMAGES_AT_ONCE),
  );
