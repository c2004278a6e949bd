import { useEffect, useEffectEvent } from 'react';
import { awaitsFilling } from '../../api/features';
import type { ProjectSummary } from '../../api/projects';
import type { Run } from '../../api/runs';
import { call } from '../backend/connection';
import { useIsBusy } from '../backend/queries';

/**
 * An import predicts with the latest run. This covers the rest: an older run that is chosen, an image that is brought
 * back, and an import that ended during a fit.
 */
export function useNewPredictions({ contents, counts }: ProjectSummary, shown: Run | undefined): void {
  // A first answer by the names is filled in by `useDescribing`, which shows its progress.
  const run = shown && !awaitsFilling(shown) ? shown.run : undefined;
  const isImporting = useIsBusy('import');
  // Nobody asked for this, so a failure waits for the next import or export to explain it.
  const predict = useEffectEvent(
    () => run && !isImporting && call('runs.predictNew', { run }).catch(() => {}),
  );
  // These are what can leave an item without a prediction.
  useEffect(() => void predict(), [run, contents, counts.excluded]);
}
