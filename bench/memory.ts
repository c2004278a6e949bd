import { execFileSync } from 'node:child_process';

/** Resident bytes of a process and all its descendants. Shared pages count for each, so it errs high. */
export function treeBytes(pid: number): number {
  const rows = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,rss='])
    .toString()
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/).map(Number));
  const below = (parent: number): number =>
    rows.reduce(
      (total, [child, own, kilobytes]) =>
        total + (child === parent ? 1024 * kilobytes : own === parent ? below(child) : 0),
      0,
    );
  return below(pid);
}

export async function peakMegabytes(work: () => Promise<unknown>): Promise<number> {
  let peak = 0;
  const timer = setInterval(() => {
    peak = Math.max(peak, treeBytes(process.pid));
  }, 300);
  await work().finally(() => clearInterval(timer));
  return Math.round(peak / 1e6);
}
