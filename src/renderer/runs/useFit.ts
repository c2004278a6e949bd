import { useEffect, useEffectEvent, useRef, useState } from 'react';
import { TEXT_NETWORK } from '../../api/pretrained';
import type { Run } from '../../api/runs';
import { call } from '../backend/connection';
import { preference, usePreference } from '../backend/preferences';
import { refresh } from '../backend/queries';
import { createSignal, useSignal } from '../backend/signal';
import { useCommand } from '../parts/commands';
import { attempt, notify } from '../parts/Toasts';
import { useWorkspace } from '../workspace/context';
import { editsSaved } from '../workspace/edits';
import { showScreen, showStrangest } from '../workspace/view';
import { awaitsScore, wantsFirstAnswer } from './first-answer';
import { useInstalled } from './install-network';
import {
  changeSettings,
  chosenSettings,
  findsFaults,
  goodClass,
  goodClassIn,
  type Job,
  type Settings,
} from './job';
import { labelledClasses, type Situation, usableClasses } from './next-step';

/** An example leaves its settings here, to be fitted as soon as it is open. */
export const firstSettings = createSignal<Settings | null>(null);

/** Whether "Refit as I label" is ticked. */
export const refitting = preference<boolean>('project', 'refits', false);

const QUIET_MILLISECONDS = 1500;

/** A fit is asked for, or started by "Refit as I label", or by the network when it has finished. */
type Occasion = 'asked' | 'refit' | 'network';

export interface Fitting {
  settings: Settings;
  job: Job;
  change(changes: Settings): void;
  /** Puts every setting back, but for the task. */
  reset(): void;
  isFitting: boolean;
  /** Of the fit under way. */
  occasion: Occasion | null;
  fit(): Promise<unknown>;
  /** Leaves the screen as it is. */
  fitQuietly(): Promise<Run | undefined>;
  /** Whether these settings would have the classes' names read, and whether the network for that is here. */
  names: Situation['names'];
  /** Some class has only its name to go by. */
  needsNames: boolean;
  refits: boolean;
  setRefits(refits: boolean): void;
}

export function useFit(): Fitting {
  const { project, run } = useWorkspace();
  const [settings, setSettings] = usePreference(chosenSettings);
  const [running, setRunning] = useState<Occasion | null>(null);
  const isFitting = running !== null;
  const [refits, setRefits] = usePreference(refitting);
  const triedAt = useRef('');

  const { cluster, pretrained = 'auto', recipe = 'auto', groups } = settings;
  const [goodId] = usePreference(goodClass);
  const job = cluster ? 'cluster' : goodId < 0 ? 'classify' : 'inspect';
  const allowsNames =
    project.hasImages &&
    !project.question.isTag &&
    job === 'classify' &&
    !groups &&
    pretrained === 'auto' &&
    recipe === 'auto' &&
    settings.names !== 'none';
  const canRead = useInstalled()?.includes(TEXT_NETWORK);
  const names = !allowsNames ? 'unused' : canRead ? 'read' : 'unread';

  async function fit(occasion: Occasion = 'asked'): Promise<Run | undefined> {
    if (isFitting) return undefined;
    setRunning(occasion);
    const inBackground = occasion !== 'asked';
    const good = findsFaults() ? (goodClassIn(project)?.name ?? 'good') : undefined;
    const asked = { ...chosenSettings.get(), good, early: true };
    let first: Run | undefined;
    const done = await attempt(async () => {
      await editsSaved();
      if (project.question.isTag && !asked.cluster) {
        const { runs, warnings } = await call('runs.fitAll', {
          settings: { ...asked, good: undefined },
          onlyTags: true,
        });
        if (warnings.length > 0) notify(warnings.map(({ message }) => message).join(' '), true);
        return runs.find(({ question }) => question === project.question.name);
      }
      if (!good && wantsFirstAnswer(project, run, asked)) {
        first = await call('runs.fit', { settings: { ...asked, folds: 0 } });
        awaitsScore.set(true);
        await refresh();
      }
      return call('runs.fit', { settings: asked });
    });
    await refresh();
    awaitsScore.set(false);
    // The user may have deleted it already.
    if (done && first) await call('runs.delete', { run: first.run }).catch(() => {});
    if (done && inBackground) await attempt(() => call('refits.keep', { run: done.run }));
    setRunning(null);
    // A project with one class is inspected, whichever job was chosen.
    if (done?.inspection) goodClass.set(done.predicts[0].classId ?? 0);
    if (done && !inBackground) done.inspection ? showStrangest() : showScreen('results');
    return done;
  }
  useCommand('classify', () => fit());

  const first = useSignal(firstSettings);
  const fitExample = useEffectEvent((given: Settings) => {
    firstSettings.set(null);
    setSettings(given);
    void fit();
  });
  useEffect(() => void (first && fitExample(first)), [first]);

  // A pause in labelling starts a refit, and always does when the good parts have changed. One that fails or is cancelled is not tried again on the same labels.
  const labels = `${project.classes.map(({ labelled }) => labelled)} ${project.counts.excluded} ${project.undo}`;
  const isDue =
    !isFitting &&
    (job === 'inspect'
      ? run?.inspection !== undefined &&
        !run.savedModel &&
        run.stale &&
        goodClassIn(project)?.labelled !== run.labelled
      : refits &&
        job === 'classify' &&
        (run?.stale ?? true) &&
        usableClasses({ project, names }) > 1 &&
        project.counts.labelled > 0);
  const refit = useEffectEvent(() => {
    triedAt.current = labels;
    void fit('refit');
  });
  useEffect(() => {
    if (!isDue || triedAt.current === labels) return;
    const timer = setTimeout(() => refit(), QUIET_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [isDue, labels]);

  return {
    settings,
    job,
    change: changeSettings,
    reset: () => setSettings({ cluster: settings.cluster }),
    isFitting,
    occasion: running,
    fit: () => fit(),
    fitQuietly: () => fit('network'),
    names,
    needsNames: usableClasses({ project, names }) > labelledClasses(project),
    refits,
    setRefits,
  };
}
