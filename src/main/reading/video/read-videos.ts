// Reads whole videos, each with one run of ffmpeg. The decoders only make working copies of what that has shrunk.
import { Cancelled, causeOf } from '../../../api/errors';
import { DEFAULT_EVERY } from '../../../api/imports';
import { LIMITS } from '../../../api/limits';
import { counted, number } from '../../../api/wording';
import { frameAt, millisecondsOf } from '../../formats/frames';
import type { Pixels } from '../../formats/working-copy';
import { mapInOrder } from '../../workers/in-order';
import type { JobContext } from '../../workers/job';
import { openArchive } from '../containers/archives';
import { decodersOf } from '../decode-pool';
import type { Guess } from '../guesses';
import type { Page, Reading, ReadPage } from '../pages';
import type { Capture } from '../readers/exif';
import { type Demuxer, isShorterThanItSays } from './demuxers';
import { framesOf, SIZING } from './ffmpeg';
import type { VideoFacts } from './log';

export interface FoundVideo<File> {
  source: File;
  demuxer: Demuxer;
}

const FRAMES_IN_BATCH = 64;
/** Each ffmpeg uses several cores, but not while it starts, which is much of a short clip's time. */
const MOST_AT_ONCE = 4;

const commonDivisor = (a: number, b: number): number => (b === 0 ? a : commonDivisor(b, a % b));

/** The clip's start, plus the frame's offset. */
function captureAt(start: Capture | undefined, offset: number): Capture | undefined {
  if (!start?.time) return start;
  const moment = new Date(Date.parse(`${start.time.replace(' ', 'T')}Z`) + offset);
  if (Number.isNaN(moment.getTime())) return undefined;
  const time = moment
    .toISOString()
    .replace('T', ' ')
    .replace(/(\.000)?Z$/, '');
  return { ...start, date: time.slice(0, 10), time };
}

function guessesAbout({ framePeriod = 0 }: VideoFacts, interval: number): Guess[] {
  // An interval is in whole milliseconds, and a period seldom is.
  if (interval >= Math.floor(framePeriod)) return [];
  const period = Number((framePeriod / 1000).toPrecision(2));
  const clause = `it has a new frame only every ${period} s, so some were taken more than once; you can take frames less often`;
  return [{ code: 'repeated-frames', clause }];
}

const TOO_LONG = `it gives more than the limit of ${number(LIMITS.framesPerVideo)} frames; you can take frames less often`;

/** Failures are clauses. Frames that came before one still stand. */
async function* readFrames<File>(
  job: JobContext,
  { source, demuxer }: FoundVideo<File>,
  file: string,
  reading: Reading<File>,
): AsyncGenerator<ReadPage<File>[]> {
  const { levels, view } = reading;
  const intervals = reading.intervalsOf?.(source) ?? [millisecondsOf(levels.every ?? DEFAULT_EVERY)];
  const step = intervals.reduce(commonDivisor);
  const shortest = Math.min(...intervals);
  const longest = LIMITS.framesPerVideo * shortest;
  let hashing: Promise<(string | null)[]> | undefined;

  /** Only a video that gives frames is hashed. */
  async function checksumOnce(): Promise<string | undefined> {
    hashing ??= decodersOf(job).use(job.signal, (child) => child.call('checksums', [file]));
    return (await hashing)[0] ?? undefined;
  }

  async function picturesOf(
    held: (Page<File> & { pixels: Pixels })[],
    facts: VideoFacts,
  ): Promise<ReadPage<File>[]> {
    const checksum = await checksumOnce();
    const frames = held.map(({ pixels }) => pixels);
    const pictures = await decodersOf(job).use(job.signal, (child) =>
      child.call('framePictures', { frames, size: facts.size, levels, view }),
    );
    const guesses = guessesAbout(facts, shortest);
    return held.map(({ pixels: _, ...page }, i) => ({
      ...page,
      ...pictures[i],
      checksum,
      capture: captureAt(facts.capture, page.page),
      guesses,
    }));
  }

  let time = 0;
  let problem: string | undefined;
  async function* batches(): AsyncGenerator<Parameters<typeof picturesOf>> {
    const sizing = view ? SIZING.viewAndCopy(view) : SIZING.copy;
    const frames = framesOf({ file, demuxer }, { interval: step, sizing }, job.signal);
    const held: Parameters<typeof picturesOf>[0] = [];
    let facts: VideoFacts | undefined;
    try {
      let next = await frames.next();
      for (; !next.done && time < longest; next = await frames.next()) {
        facts = next.value.facts;
        if ((facts.duration ?? 0) > longest) throw new Error(TOO_LONG);
        const interval = intervals.find((each) => time % each === 0);
        const frame = interval && frameAt(time, interval);
        if (frame && (reading.wants?.(source, frame.page, frame.pages) ?? true))
          held.push({ source, ...frame, pixels: next.value.pixels });
        time += step;
        if (held.length === FRAMES_IN_BATCH) yield [held.splice(0), facts];
      }
      if (!next.done) problem = `${TOO_LONG}. Those up to the limit were read`;
      else if (!next.value || isShorterThanItSays({ file, demuxer }))
        problem = `the video is cut short or damaged, so frames may be missing or spoiled; ${counted(Math.ceil(time / shortest), 'frame')} could be read`;
    } finally {
      await frames.return(true);
    }
    if (facts && held.length > 0) yield [held, facts];
  }

  for await (const batch of mapInOrder(batches(), 2, (each) => picturesOf(...each))) {
    reading.onPages?.(batch.length + 1);
    yield batch;
  }
  if (problem) throw new Error(problem);
  const checksum = await checksumOnce();
  if (checksum) reading.onVideoEnd?.(checksum, time);
  // The file itself was counted as one.
  reading.onPages?.(0);
}

async function* readVideo<File>(
  job: JobContext,
  video: FoundVideo<File>,
  reading: Reading<File>,
): AsyncGenerator<ReadPage<File>[]> {
  const { file, entry } = reading.refOf(video.source);
  let archive: Awaited<ReturnType<typeof openArchive>> | undefined;
  try {
    archive = entry ? await openArchive(file, job.signal) : undefined;
    yield* readFrames(job, video, (await archive?.unpack(entry)) ?? file, reading);
  } catch (error) {
    if (job.signal.aborted) throw new Cancelled();
    yield [{ source: video.source, page: 0, pages: 0, reason: causeOf(error) }];
  } finally {
    archive?.release();
  }
}

/** In order. The next few videos are begun meanwhile, and each waits after its first batches. */
export async function* readVideos<File>(
  job: JobContext,
  videos: FoundVideo<File>[],
  reading: Reading<File>,
): AsyncGenerator<ReadPage<File>[]> {
  const begun = new Set<AsyncGenerator<ReadPage<File>[]>>();
  const openings = mapInOrder(videos, Math.min(job.cores, MOST_AT_ONCE), async (video) => {
    const batches = readVideo(job, video, reading);
    begun.add(batches);
    return { batches, first: await batches.next() };
  });
  try {
    for await (const { batches, first } of openings) {
      if (!first.done) yield first.value;
      yield* batches;
      begun.delete(batches);
    }
  } finally {
    for (const batches of begun) batches.return(undefined).catch(() => {});
  }
}
