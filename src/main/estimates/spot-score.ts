import type { FaultsCaught } from '../../api/inspection';
import type { SpotScore } from '../../api/runs';
import { wilsonInterval } from '../../model/evaluation/metrics';
import { mean } from '../../model/numeric/arrays';
import { classSuccessors } from '../store/answers/classes';
import { testedItems } from '../store/answers/labels';
import { markedItems } from '../store/items/items';
import type { Project } from '../store/project/project';
import { positionOf } from '../store/runs/run-arrays';
import { classesOfRun, readArrays, readRun } from '../store/runs/runs';

/** The plain share of today's truth and checks that the run gets right. The first release's replies had it, so they still do. */
export function spotScore(project: Project, run: number): SpotScore | null {
  const { predicts, settings, inspection } = readRun(project, run);
  const { ids, predicted, trainingLabels } = readArrays(project, run);
  const successorOf = classSuccessors(project);
  const verdicts = testedItems(project).flatMap(({ id, truth }) => {
    const at = positionOf(ids, id);
    if (at < 0 || trainingLabels[at] >= 0) return [];
    const isClassOf = (group: number): boolean => successorOf(predicts[group].classId)?.id === truth;
    return Number(inspection && predicted[at] === 1 ? !isClassOf(0) : isClassOf(predicted[at]));
  });
  if (settings.cluster || verdicts.length === 0) return null;
  return {
    count: verdicts.length,
    accuracy: mean(verdicts),
    interval: wilsonInterval(mean(verdicts), verdicts.length),
  };
}

/** The places in an inspection's arrays of the images that a person has given another class than the good one. */
export function knownFaults(project: Project, run: number): { at: number; isFair: boolean }[] {
  const { ids } = readArrays(project, run);
  const [good] = classesOfRun(project, run);
  return [...markedItems(project)].flatMap(({ id, label, labelSource, truth, excluded }) => {
    const at = positionOf(ids, id);
    const given = labelSource === 'person' ? label : truth;
    return at < 0 || excluded || given === null || given === good?.id
      ? []
      : { at, isFair: labelSource !== 'person' };
  });
}

export function faultsCaught(project: Project, run: number): FaultsCaught | undefined {
  const faults = knownFaults(project, run);
  const { predicted } = readArrays(project, run);
  if (faults.length === 0) return undefined;
  const caught = faults.filter(({ at }) => predicted[at] === 1).length;
  const interval = wilsonInterval(caught / faults.length, faults.length);
  return { faults: faults.length, caught, interval, areFair: faults.every(({ isFair }) => isFair) };
}
