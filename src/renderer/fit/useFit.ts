import { useEffect, useEffectEvent, useRef, useState } from 'react';
import type { Input } from '../../api/requests';
import { call } from '../backend/connection';
import { refresh } from '../backend/queries';
import { useCommand } from '../parts/commands';
import { createSignal, useSignal } from '../parts/signal';
import { attempt } from '../parts/Toasts';
import { useWorkspace } from '../workspace/context';

export type Settings = Input<'runs.fit'>['settings'];

/** An example leaves its settings here, to be fitted as soon as it is open. */
export const firstSettings = createSignal<Settings | null>(null);

const QUIET_MILLISECONDS = 1500;

export interface Fitting {
  settings: Settings;
  change(changes: Settings): void;
  isFitting: boolean;
  fit(overrides?: Settings): Promise<void>;
  refits: boolean;
  setRefits(refits: boolean): void;
}

export function useFit(onShowResults: () => void): Fitting {
  const { project, run } = useWorkspace();
  const [settings, setSettings] = useState<Settings>({});
  const [isFitting, setFitting] = useState(false);
  const [refits, setRefits] = useState(false);
  const triedAt = useRef('');

  async function fit(overrides: Settings = {}, inBackground = false): Promise<void> {
    if (isFitting) return;
    setFitting(true);
    const done = await attempt(() => call('runs.fit', { settings: { ...settings, ...overrides } }));
    await refresh();
    setFitting(false);
    if (done && !inBackground) onShowResults();
  }
  useCommand('classify', fit);

  const first = useSignal(firstSettings);
  const fitExample = useEffectEvent((given: Settings) => {
    firstSettings.set(null);
    setSettings(given);
    void fit(given);
  });
  useEffect(() => void (first && fitExample(first)), [first]);

  // A pause in labelling starts a refit. One that fails or is cancelled is not tried again on the same labels.
  const labels = `${project.classes.map(({ labelled }) => labelled)} ${project.counts.excluded} ${project.undo}`;
  const isDue =
    refits &&
    !isFitting &&
    !settings.cluster &&
    (run?.stale ?? true) &&
    project.classes.filter(({ labelled }) => labelled > 0).length > 1;
  const refit = useEffectEvent(() => {
    triedAt.current = labels;
    void fit({}, true);
  });
  useEffect(() => {
    if (!isDue || triedAt.current === labels) return;
    const timer = setTimeout(() => refit(), QUIET_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [isDue, labels]);

  return { settings, change: (changes) => setSettings({ ...settings, ...changes }), isFitting, fit, refits, setRefits };
}
