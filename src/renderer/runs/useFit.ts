// Passes the user's choices on to the back end, which decides what to fit and when.
import { useEffect, useEffectEvent, useRef, useState } from 'react';
import type { FitPlan, Occasion } from '../../api/run-requests';
import type { ScoredRun } from '../../api/runs';
import { taskNamed } from '../../api/tasks';
import { call } from '../backend/connection';
import { usePreference } from '../backend/preferences';
import { refresh, useRequest } from '../backend/queries';
import { createSignal, useSignal } from '../backend/signal';
import { useCommand } from '../parts/commands';
import { attempt, notify } from '../parts/Toasts';
import { useWorkspace } from '../workspace/context';
import { editsSaved } from '../workspace/edits';
import { changeSettings, chooseTask, chosenSettings, refitting } from '../workspace/fit-choices';
import type { Fitting, Settings } from '../workspace/task-view';

/** An example leaves its settings here, to be fitted as soon as it is open. */
export const firstSettings = createSignal<Settings | null>(null);

/** A refit that is due waits for a pause in labelling of this length. */
const QUIET_MILLISECONDS = 1500;

const NO_PLAN: FitPlan = { isDue: false, names: 'unused', usableClasses: 0 };

export function useFit(): Fitting {
  const { project, tasks } = useWorkspace();
  const [settings, setSettings] = usePreference(chosenSettings);
  const [refits, setRefits] = usePreference(refitting);
  const [running, setRunning] = useState<Occasion | null>(null);
  const { isDue, ...plan } = useRequest('fitting.plan', { settings, refits }, { keep: true }).data ?? NO_PLAN;

  async function fit(occasion: Occasion, everyQuestion = false): Promise<ScoredRun | undefined> {
    if (running) return undefined;
    setRunning(occasion);
    const done = await attempt(async () => {
      await editsSaved();
      return call('fitting.start', { settings: chosenSettings.get(), refits, occasion, everyQuestion });
    });
    await refresh();
    setRunning(null);
    if (done?.warnings.length) notify(done.warnings.map(({ message }) => message).join(' '), true);
    if (!done?.run) return undefined;
    const task = taskNamed(done.run.task);
    if (chosenSettings.get().task === undefined) chooseTask(task);
    if (occasion === 'asked') tasks[task].showRun(done.run);
    return done.run;
  }
  useCommand('classify', () => fit('asked'));

  const first = useSignal(firstSettings);
  const fitExample = useEffectEvent((given: Settings) => {
    firstSettings.set(null);
    setSettings(given);
    void fit('asked');
  });
  useEffect(() => void (first && fitExample(first)), [first]);

  // A refit that fails or is cancelled is not tried again on the same labels.
  const labels = `${project.classes.map(({ labelled }) => labelled)} ${project.counts.excluded} ${project.undo}`;
  const triedAt = useRef('');
  const refit = useEffectEvent(() => {
    triedAt.current = labels;
    void fit('refit');
  });
  useEffect(() => {
    if (!isDue || running || triedAt.current === labels) return;
    const timer = setTimeout(() => refit(), QUIET_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [isDue, running, labels]);

  return {
    ...plan,
    settings,
    change: changeSettings,
    occasion: running,
    fit: (everyQuestion) => fit('asked', everyQuestion),
    fitQuietly: () => fit('network'),
    refits,
    setRefits,
  };
}
