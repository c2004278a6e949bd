import { readFileSync } from 'node:fs';
import { NETWORKS } from '../src/api/pretrained';
import { outputExtractor } from '../src/main/features/network/extractors';
import { installedNetwork } from '../src/main/features/network/networks';
import { isInstalled } from '../src/main/features/network/weights';
import { allIds } from '../src/main/store/items/items';
import { median, range, sum } from '../src/model/numeric/arrays';
import { call, newProject, options, session } from './harness';
import { peerSeconds } from './peers';

const IMAGES = 8;
const TICKS_PER_SECOND = 100;

/** Linux only. Processor time, unlike the clock, is not lengthened by other work on the machine. */
function children(): { seconds: number; networkPeakBytes: number } {
  const pids = readFileSync(`/proc/self/task/${process.pid}/children`, 'utf8').trim().split(' ');
  const read = (pid: string, file: string): string => readFileSync(`/proc/${pid}/${file}`, 'utf8');
  const ticks = pids.flatMap((pid) => read(pid, 'stat').split(') ')[1].split(' ').slice(11, 13).map(Number));
  const peaks = pids
    .filter((pid) => read(pid, 'cmdline').includes('network-process'))
    .map((pid) => Number(/VmHWM:\s*(\d+)/.exec(read(pid, 'status'))?.[1]));
  return { seconds: sum(ticks) / TICKS_PER_SECOND, networkPeakBytes: 1024 * Math.max(...peaks) };
}

/** Ours decodes each image, runs the network and pools its tokens. PyTorch only runs the network. */
export async function networkSpeed(): Promise<void> {
  if (!NETWORKS.some(isInstalled)) return console.log('Skipped: run "skewmix pretrained install" first.');
  await newProject();
  await call('import.run', { sources: [`${options.data}/tiles/crack`], folders: 'ignore' });
  const ids = allIds(session.project).subarray(0, IMAGES);
  for (const [network, side] of NETWORKS.filter(isInstalled).flatMap((each) =>
    [...new Set([each.sides.full, each.sides.quick])].map((side) => [each, side] as const),
  )) {
    await session.quietly(async (job) => {
      const quick = side < network.sides.full;
      const extractor = outputExtractor(session.project, job, {
        ...installedNetwork(network, quick),
        input: quick ? 'copies' : 'sources',
      });
      const { learned } = await extractor.learn(ids);
      const turns = [];
      for (const _ of range(3)) {
        const before = children().seconds;
        await extractor.describe([...ids], learned, 'bank');
        turns.push([
          children().seconds - before,
          peerSeconds('network', network.name, String(side), String(IMAGES)),
        ]);
      }
      const [ours, theirs] = [0, 1].map((who) => (1000 * median(turns.map((turn) => turn[who]))) / IMAGES);
      console.log(
        `${network.title}, ${side} pixels: ${ours.toFixed(0)} ms an image, PyTorch ${theirs.toFixed(0)} ms, ${(theirs / ours).toFixed(2)}× its speed; ` +
          `the worker's peak ${(children().networkPeakBytes / 1e6).toFixed(0)} MB`,
      );
    });
  }
}
