import { annotationsIn } from '../../reading/annotations/files';
import type { Project } from '../../store/project/project';
import { listRoots } from '../../store/sources/roots';

export {
  annotationBytes,
  filesAt,
  mayBeMask,
  mayHoldAnnotations,
  readAnnotations,
} from '../../reading/annotations/files';

export const offeredAnnotations = (project: Project, signal: AbortSignal): ReturnType<typeof annotationsIn> =>
  annotationsIn(
    listRoots(project).map(({ location }) => location),
    signal,
  );
