import type { FaultsCaught } from '../../../api/tasks/inspect/inspection';
import { wilsonInterval } from '../../../model/evaluation/metrics';
import { excludedIds, markedItems } from '../../store/items/items';
import { answeredIds } from '../../store/items/listing';
import type { Project } from '../../store/project/project';
import { positionOf } from '../../store/runs/run-arrays';
import { classesOfRun, readArrays } from '../../store/runs/runs';

/** The places in an inspection's arrays of the images that a person has given another class than the good one. */
export function knownFaults(project: Project, run: number): { at: number; isFair: boolean }[] {
  const { ids } = readArrays(project, run);
  const [good] = classesOfRun(project, run);
  return [...markedItems(project)].flatMap(({ id, label, labelSource, truth, excluded }) => {
    const at = positionOf(ids, id);
    const given = labelSource === 'person' ? label : truth;
    return at < 0 || excluded || given === null || given === good?.id ? [] : { at, isFair: truth !== null };
  });
}

/** An alarm no longer counts once its image is excluded, or a person has said that it is fine. */
export function countAlarms(project: Project, run: number): number {
  const { ids, predicted } = readArrays(project, run);
  const [good] = classesOfRun(project, run);
  const dismissed = new Set([...excludedIds(project), ...(good ? answeredIds(project, good.id) : [])]);
  return ids.filter((id, at) => predicted[at] === 1 && !dismissed.has(id)).length;
}

export function faultsCaught(project: Project, run: number): FaultsCaught | undefined {
  const faults = knownFaults(project, run);
  const { predicted } = readArrays(project, run);
  if (faults.length === 0) return undefined;
  const caught = faults.filter(({ at }) => predicted[at] === 1).length;
  const interval = wilsonInterval(caught / faults.length, faults.length);
  return { faults: faults.length, caught, interval, areFair: faults.every(({ isFair }) => isFair) };
}
