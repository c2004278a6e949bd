import type { ReviewQueue } from '../../api/items';
import { useIsBusy, useRequest } from '../backend/queries';
import { useSettled } from '../parts/useSettled';
import { useWorkspace } from './context';

/** Labelling should not wait behind the counting. */
const PAUSE_MILLISECONDS = 700;

/** Changes, after a pause, whenever the lists for review may have. */
export function useReviewState(): string {
  const { contents, counts, undo, redo, classes, question, cases } = useWorkspace().project;
  return useSettled(
    JSON.stringify([contents, counts, undo, redo, classes, question, cases]),
    PAUSE_MILLISECONDS,
  );
}

export function useQueueSizes(): Partial<Record<ReviewQueue, number>> | undefined {
  const { run } = useWorkspace();
  const isImporting = useIsBusy('import');
  const steadyUntil = [useReviewState(), run?.run];
  return useRequest('review.sizes', isImporting ? null : { run: run?.run }, { steadyUntil, keep: true }).data;
}
