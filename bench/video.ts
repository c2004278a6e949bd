// The whole import command, start-up included, beside ffmpeg alone taking the same frames. It makes its own videos.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { LIMITS } from '../src/api/limits';
import { findFfmpeg } from '../src/main/reading/video/program';
import { median, range } from '../src/model/numeric/arrays';
import { command, watched } from './command';
import { call, options, scratch, seconds } from './harness';

const ffmpeg = (...args: string[]) => execFileSync(findFfmpeg() ?? 'ffmpeg', ['-v', 'error', '-y', ...args]);

const H264 = ['-c:v', 'libx264', '-preset', 'veryfast'];
const MOTION_JPEG = ['-c:v', 'mjpeg', '-q:v', '5'];

/** A folder of videos, each of which repeats two seconds of a moving pattern. */
function makeVideos(name: string, size: string, codec: string[], length: number, count: number): string {
  const piece = join(scratch, `piece-${name}`);
  ffmpeg('-f', 'lavfi', '-i', `testsrc2=s=${size}:r=30:d=2`, ...codec, piece);
  const folder = join(scratch, name.replace('.', '-'));
  mkdirSync(folder);
  for (const i of range(count))
    ffmpeg(
      '-stream_loop',
      '-1',
      '-i',
      piece,
      '-t',
      String(length),
      '-c',
      'copy',
      join(folder, `${i}-${name}`),
    );
  return folder;
}

const project = join(scratch, 'video.skewmix');

/** In turns, so that a slow spell of the machine falls on both. ffmpeg alone writes its frames nowhere. */
async function importBesideFfmpeg(name: string, folder: string): Promise<void> {
  const turns: { ours: number; alone: number }[] = [];
  for (const _ of range(options.draws)) {
    rmSync(project, { force: true });
    const alone = await seconds(() => {
      for (const file of readdirSync(folder))
        ffmpeg('-i', join(folder, file), '-vf', 'fps=1', '-f', 'null', '-');
    });
    turns.push({ alone, ours: (await command(['import', project, folder])).seconds });
  }
  const ratios = turns.map(({ ours, alone }) => ours / alone);
  console.log(
    `${name}: ${median(turns.map(({ ours }) => ours)).toFixed(1)} s, ${median(ratios).toFixed(2)} times ffmpeg's ` +
      `(${ratios.map((ratio) => ratio.toFixed(2)).join(', ')})`,
  );
}

export async function videoSpeed(): Promise<void> {
  await importBesideFfmpeg(
    'Two minutes of H.264 at 1080p',
    makeVideos('long.mp4', '1920x1080', H264, 120, 1),
  );
  await importBesideFfmpeg(
    'Twelve clips of 10 s, in Motion JPEG at 720p',
    makeVideos('trap.avi', '1280x720', MOTION_JPEG, 10, 12),
  );
}

/** Memory must not grow with a video's length. */
export async function videoLimit(): Promise<void> {
  for (const frames of [LIMITS.framesPerVideo / 10, LIMITS.framesPerVideo]) {
    const folder = makeVideos(`${frames}.mp4`, '160x90', [...H264, '-bf', '0'], frames / 25, 1);
    const file = join(scratch, `${frames}.skewmix`);
    const run = await watched('import', file, folder, '--every', '0.04');
    await call('project.open', { file, remember: false });
    const { project: opened } = await call('app.state', {});
    console.log(
      `${opened?.counts.items} frames of one video: ${run.seconds.toFixed(0)} s, ${Math.round(run.bytes / 1e6)} MB in all processes`,
    );
  }
}
