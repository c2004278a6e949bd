// One run of ffmpeg over one video. The frame at a time is the one on show then, counting from the video's first frame.
import { spawn } from 'node:child_process';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { causeOf } from '../../../api/errors';
import { LIMITS } from '../../../api/limits';
import { MAX_COPY_SIDE, type Pixels } from '../../formats/working-copy';
import type { Size } from '../readers/document';
import { canSeek, type VideoFile } from './demuxers';
import { type VideoFacts, VideoLog } from './log';
import { ppmImages } from './ppm-stream';
import { findFfmpeg, howToGetFfmpeg } from './program';

const scaled = (cols: string | number, rows: string | number): string =>
  `scale=w='${cols}':h='${rows}':flags=bicubic+full_chroma_int,format=rgb24`;

const SHOWN_COLS = 'max(1,round(iw*sar))';
const COPY_FACTOR = `min(1,${MAX_COPY_SIDE}/max(${SHOWN_COLS},ih))`;

/** The filters that give a frame its size. */
export const SIZING = {
  whole: scaled(SHOWN_COLS, 'ih'),
  copy: scaled(`max(1,round(${SHOWN_COLS}*${COPY_FACTOR}))`, `max(1,round(ih*${COPY_FACTOR}))`),
  view: ({ rows, cols }: Size): string => scaled(cols, rows),
  /** Both in one image: the view at the top left, and the copy at the bottom right. */
  viewAndCopy: (view: Size): string =>
    `split[a][b];[a]${SIZING.view(view)}[view];[b]${SIZING.copy}[copy];[view][copy]xstack=inputs=2:layout=0_0|w0_h0`,
};

export interface FrameRequest {
  /** In milliseconds. */
  interval: number;
  sizing: string;
  /** The time of the first frame that is wanted, in milliseconds. With it, the facts' `firstTime` is in microseconds. */
  from?: number;
  /** Skips to this second. `origin` is the `firstTime` of a run that did not skip. */
  seek?: { to: number; origin: number };
}

function filtersOf({ interval, sizing, from, seek }: FrameRequest): string {
  const describe = 'showinfo=checksum=0';
  const sample = [
    `setpts=PTS-(${seek?.origin ?? 'STARTPTS'})-${1000 * (from ?? 0)}`,
    `fps=fps=1000/${interval}:start_time=0:round=up`,
  ];
  // Describing every frame is slow, and only a run that may have skipped too far needs it.
  const chosen = from === undefined ? [...sample, describe] : [describe, ...sample];
  // The frames leave at one a second, so that no version of ffmpeg adds or drops any on the way out.
  return ['settb=AVTB', ...chosen, 'settb=1', 'setpts=N', sizing].join(',');
}

function ffmpegArguments(video: VideoFile, request: FrameRequest): string[] {
  const { file, demuxer } = video;
  return [
    ['-nostdin', '-hide_banner', '-nostats', '-loglevel', 'level+info'],
    ['-protocol_whitelist', 'file', '-format_whitelist', demuxer, '-f', demuxer],
    demuxer === 'mov' ? ['-enable_drefs', '0'] : [],
    // Where a video changes its size, new filters would begin to count again.
    ['-reinit_filter', '0', '-max_pixels', String(LIMITS.pixelsPerImage)],
    request.from !== undefined && canSeek(video) ? ['-copyts'] : [],
    request.seek ? ['-noaccurate_seek', '-ss', request.seek.to.toFixed(3)] : [],
    ['-i', `file:${resolve(file)}`],
    // The capital leaves out a sound file's cover.
    ['-map', '0:V:0', '-vf', filtersOf(request)],
    ['-r', '1', '-c:v', 'ppm', '-threads', '1', '-f', 'image2pipe', 'pipe:1'],
  ].flat();
}

/** ffmpeg describes a frame before it writes it, so this wait ends only if its log is not as we know it. */
const PATIENCE_MILLISECONDS = 30_000;

/**
 * ffmpeg waits while frames are not taken, so memory is bounded. It returns whether the video was whole, and throws a
 * clause if that gives no frame.
 */
export async function* framesOf(
  video: VideoFile,
  request: FrameRequest,
  signal?: AbortSignal,
): AsyncGenerator<{ pixels: Pixels; facts: VideoFacts }, boolean> {
  const program = findFfmpeg();
  if (!program) throw new Error(`it is a video, which needs ffmpeg; ${howToGetFfmpeg()}`);
  const child = spawn(program, ffmpegArguments(video, request), {
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { ...process.env, FFREPORT: undefined, AV_LOG_FORCE_NOCOLOR: '1' },
    windowsHide: true,
    killSignal: 'SIGKILL',
    signal,
  });
  const ended = new Promise<number | null | Error>((settle) => child.on('close', settle).on('error', settle));
  const log = new VideoLog();
  createInterface({ input: child.stderr }).on('line', (line) => log.read(line));
  let facts: VideoFacts | undefined;
  try {
    for await (const pixels of ppmImages(child.stdout)) {
      facts ??= await Promise.race([log.facts, sleep(PATIENCE_MILLISECONDS, undefined, { ref: false })]);
      if (!facts)
        throw new Error('the version of ffmpeg here is not one that Skewmix can use; install a recent one');
      yield { pixels, facts };
    }
    const outcome = await ended;
    if (outcome instanceof Error)
      throw new Error(`it needs ${program}, which could not be run: ${causeOf(outcome)}`);
    if (!facts) throw new Error(log.failure);
    return outcome === 0 && !log.isDamaged;
  } finally {
    child.kill('SIGKILL');
  }
}
