import { useEffect, useEffectEvent, useRef, useState } from 'react';
import type { Run } from '../../api/runs';
import { EXTRACTOR_NAMES, type ExtractorName } from '../../model/features/built-in-sets';
import { Cancelled, call } from '../backend/connection';
import { useIsBusy } from '../backend/queries';
import { createSignal } from '../backend/signal';
import { notify, send } from '../parts/Toasts';
import { useInstalled } from '../runs/install-network';
import { useWorkspace } from '../workspace/context';
import type { Fitting } from '../workspace/task-view';

export interface Describing {
  /** The network was stopped before it had seen every image. */
  isPaused: boolean;
  /** It has seen them all, and the better result is being fitted. */
  isImproving: boolean;
  pause(): void;
  resume(): void;
}

/** While it is, nothing may promise that a better result will follow. */
export const networkPaused = createSignal(false);

function readyText({ features = [], unlabelledClasses }: Run): string {
  if (unlabelledClasses?.length) return 'The sorting is finished.';
  return features.every((name) => EXTRACTOR_NAMES.includes(name as ExtractorName))
    ? 'The network has finished. The built-in features do better here, so the result stands.'
    : 'The network’s result is ready.';
}

/** Keeps the network at work in the background, and fits again when it can improve on an early result. */
export function useDescribing({ settings, occasion, usableClasses, fitQuietly }: Fitting): Describing {
  const { project, run, task } = useWorkspace();
  const isFitting = occasion !== null;
  const needsNames = usableClasses > project.classes.filter(({ labelled }) => labelled > 0).length;
  const installed = useInstalled()?.length;
  const isImporting = useIsBusy('import');
  const [phase, setPhase] = useState<'idle' | 'describing' | 'described' | 'paused'>('idle');
  const tried = useRef('');
  const fewestInstalled = useRef(Infinity);
  const { pretrained = 'auto', quick, recipe = 'auto' } = settings;
  // A first answer by the names needs every core.
  const givesWay = occasion === 'asked' && needsNames;
  const isWanted =
    !givesWay &&
    task.describesAhead &&
    project.hasImages &&
    recipe === 'auto' &&
    (pretrained === 'auto' ? Boolean(installed) : pretrained !== 'none');
  // A run from before a network was installed is as early as one that did not wait for it.
  fewestInstalled.current = Math.min(fewestInstalled.current, installed ?? Infinity);
  const wasMissing = fewestInstalled.current < (installed ?? 0);
  const latest = run?.run === project.runs[0]?.run ? run : undefined;
  const isEarly =
    latest !== undefined &&
    (latest.awaitsNetwork === true ||
      (wasMissing && latest.settings.recipe === 'auto' && latest.origin === 'fitted'));

  const choice = `${pretrained} ${quick} ${recipe} ${givesWay} ${task.describesAhead}`;
  const wasPaused = useRef(false);

  const describe = useEffectEvent(async (): Promise<void> => {
    setPhase('describing');
    wasPaused.current = false;
    try {
      // Until a run asks for more, it looks only at images for which it is the natural choice.
      await call('pretrained.describe', { settings, ignoresLabels: !isEarly });
      setPhase(isEarly ? 'described' : 'idle');
    } catch (error) {
      const isCancelled = error instanceof Cancelled;
      if (!isCancelled) notify((error as Error).message, true);
      // Work that gave way to a fit or to another network starts again. Only the user, or a failure, pauses it.
      const startsAgain = isCancelled && !wasPaused.current;
      if (startsAgain) tried.current = '';
      setPhase(startsAgain ? 'idle' : 'paused');
    }
  });
  const work = `${project.contents} ${choice} ${installed} ${isEarly && latest?.run}`;
  useEffect(() => {
    if (!isWanted || isImporting || phase !== 'idle' || tried.current === work) return;
    tried.current = work;
    void describe();
  }, [isWanted, isImporting, phase, work]);

  const improve = useEffectEvent(async (): Promise<void> => {
    fewestInstalled.current = Infinity;
    const better = await fitQuietly();
    if (better && !better.awaitsNetwork) notify(better.featureWarnings?.[0]?.message ?? readyText(better));
    setPhase('idle');
  });
  const improving = useRef(false);
  useEffect(() => {
    if (phase !== 'described' || isFitting || improving.current) return;
    improving.current = true;
    void improve().finally(() => {
      improving.current = false;
    });
  }, [phase, isFitting]);

  // The work under way is for another network once the choice changes.
  useEffect(() => () => void call('app.cancel', { kind: 'describe' }).catch(() => {}), [choice]);

  const isPaused = phase === 'paused' && isWanted;
  useEffect(() => networkPaused.set(isPaused), [isPaused]);

  return {
    isPaused,
    isImproving: phase === 'described',
    pause() {
      wasPaused.current = true;
      send('app.cancel', { kind: 'describe' });
    },
    resume() {
      tried.current = '';
      setPhase('idle');
    },
  };
}
