// What every task's fit goes through: one snapshot of the project before it, and a stored run after.

import { version as release } from '../../../package.json';
import type { RunSummary } from '../../api/runs';
import type { AskedSettings } from '../../api/tasks';
import { ascendingPlaces } from '../../model/numeric/order';
import { atLeast, type ModelFile } from '../formats/model-file/model-file';
import { lookForCopies } from '../scores/near-copies';
import { markedIds } from '../store/items/items';
import { readCutting } from '../store/items/regions';
import type { Project } from '../store/project/project';
import { fromOneSnapshot } from '../store/project/snapshot';
import { learnedIds, shortDigests } from '../store/runs/learned-pictures';
import { positionOf, type RunArrays } from '../store/runs/run-arrays';
import { latestRun, readRun, readUncorrected, saveRun } from '../store/runs/runs';
import { takeSnapshot } from '../training/training-set';
import { answerWaitingRequests, type JobContext } from '../workers/job';
import { backEndOf, taskMeant } from './index';

/** A fit sees items in the order of their content, and a run stores them in the order of their ids. */
function inIdOrder(arrays: RunArrays): RunArrays {
  const order = ascendingPlaces(arrays.ids);
  function reordered(values: Float32Array): Float32Array {
    const width = values.length / order.length;
    const out = values.slice();
    for (let row = 0, to = 0; row < order.length; row++)
      for (let col = 0; col < width; col++) out[to++] = values[order[row] * width + col];
    return out;
  }
  return Object.fromEntries(
    Object.entries(arrays).map(([name, values]) => [name, reordered(values)]),
  ) as unknown as RunArrays;
}

/**
 * Marks the truth as the run's test. Truth that tested the run before, and has been labelled since, stays marked: it was
 * perhaps labelled because it came out wrong.
 */
function withTruthMarked(project: Project, arrays: RunArrays): RunArrays {
  const latest = latestRun(project);
  const isComparable = latest !== null && readRun(project, latest).settings.withhold === 0;
  const before = isComparable ? readUncorrected(project, latest) : null;
  function testedBefore(id: number): boolean {
    const at = before ? positionOf(before.ids, id) : -1;
    return at >= 0 && (before?.withheld[at] === 1 || before?.labelled[at] === 0);
  }
  const withheld = arrays.withheld.slice();
  for (const id of markedIds(project, "truth_source = 'truth'")) {
    const at = positionOf(arrays.ids, id);
    if (at >= 0 && (!arrays.labelled[at] || testedBefore(id))) withheld[at] = 1;
  }
  return { ...arrays, withheld };
}

/** Fits the project as it stands, and saves the run. Returns the run's number. */
export const fitProject = (project: Project, whole: JobContext, settings: AskedSettings): Promise<number> =>
  fromOneSnapshot(project, whole.signal, async (requireSamePixels, signal) => {
    const began = performance.now();
    const job = { ...whole, signal };
    // A read-only project should say so before the wait, not after it.
    project.write(() => {});
    const snapshot = takeSnapshot(project, settings);
    const pause = (): Promise<void> =>
      answerWaitingRequests(snapshot.answers.ids.length).then(requireSamePixels);
    const task = taskMeant(settings, snapshot);
    const fitted = await backEndOf({ task }).fit({ project, job, snapshot, settings, pause });
    await lookForCopies(project, job);
    await pause();
    const arrays = withTruthMarked(project, inIdOrder(fitted.arrays));
    await pause();
    const regions = readCutting(project);
    const model: ModelFile = {
      ...fitted.model,
      release,
      task,
      learnedFrom: shortDigests(project, learnedIds(arrays)),
      ...(regions && { regions, version: atLeast(fitted.model, 3) }),
    };
    const summary: RunSummary = { ...fitted.summary, task, origin: 'fitted', cases: snapshot.cases };
    return saveRun(project, {
      ...fitted,
      summary,
      model,
      arrays,
      seconds: (performance.now() - began) / 1000,
    });
  });
