import { useRequest } from '../backend/queries';
import { useWorkspace } from '../workspace/context';

/** The shorter side of the project's first image, in pixels, or 0 where it has none. Networks are of little use on tiny ones. */
export function useImageSide(): number {
  const { project } = useWorkspace();
  const ids =
    useRequest('items.list', { limit: 1 }, { steadyUntil: ['first', project.contents] }).data?.ids ?? [];
  const first = useRequest('items.get', ids.length > 0 ? { ids } : null, { steadyUntil: ['first', ...ids] })
    .data?.[0];
  return project.hasImages && first ? Math.min(first.width, first.height) : 0;
}
