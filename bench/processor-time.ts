import { existsSync, readFileSync } from 'node:fs';
import { sum } from '../src/model/numeric/arrays';

const TICKS_PER_SECOND = 100;

/** The processor time so far of a process and all its descendants, living or ended. It is NaN except on Linux. */
export function treeSeconds(pid: number = process.pid): number {
  if (!existsSync('/proc/self/stat')) return Number.NaN;
  // After the name, the twelfth to fifteenth fields are its own user and system time, and its ended children's.
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [];
  const own = sum(fields.slice(11, 15).map(Number)) / TICKS_PER_SECOND;
  return own + sum(children.map((child) => treeSeconds(Number(child))));
}
