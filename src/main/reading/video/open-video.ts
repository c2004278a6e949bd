// Single frames of a video that has been imported: for the large view, regions, networks and exports.
import { MAX_COPY_SIDE } from '../../formats/working-copy';
import type { Document, Reduction, Samples } from '../readers/document';
import { canSeek, type VideoFile } from './demuxers';
import { type FrameRequest, framesOf, SIZING } from './ffmpeg';
import type { VideoFacts } from './log';

/** In milliseconds. A frame that is further ahead than this is quicker to seek than to read up to. */
const NEAR = 10_000;
/** In seconds. A key frame may be stored before frames that are shown ahead of it. */
const SEEK_MARGIN = 0.5;
/** ffmpeg is ended after this, because on Windows an open file cannot be moved. */
const IDLE_MILLISECONDS = 10_000;
/** No network sees more. A larger picture is read whole, so that finding its objects and cutting them out decode it once. */
const LARGEST_VIEW = 512;

function sizingFor({ rows, cols, fit, area }: Reduction): string {
  if (area || Math.max(rows, cols) > LARGEST_VIEW) return SIZING.whole;
  if (fit === 'fill') return SIZING.view({ rows, cols });
  return rows === MAX_COPY_SIDE && cols === MAX_COPY_SIDE ? SIZING.copy : SIZING.whole;
}

/** A run of ffmpeg, and the frame that it has come to. */
interface Cursor {
  frames: ReturnType<typeof framesOf>;
  request: FrameRequest;
  time: number;
  samples: Samples;
  facts: VideoFacts;
}

async function takeFrame(frames: Cursor['frames']): Promise<Pick<Cursor, 'samples' | 'facts'>> {
  const next = await frames.next();
  if (next.done) throw new Error('it has changed since it was imported');
  const { pixels, facts } = next.value;
  return { samples: { ...pixels, original: facts.size }, facts };
}

/** Frames are mostly asked for in order and at a steady interval, so one run of ffmpeg serves as many as it can. */
class FrameFinder {
  /** A process keeps one ffmpeg waiting, at most. */
  private static latest?: FrameFinder;
  private cursor?: Cursor;
  /** Of a run that began at the start. */
  private opening?: VideoFacts;
  private idle?: NodeJS.Timeout;

  constructor(private readonly video: VideoFile) {}

  private async begin(request: FrameRequest & { from: number }): Promise<Cursor> {
    const frames = framesOf(this.video, request);
    return { frames, request, time: request.from, ...(await takeFrame(frames)) };
  }

  private async beginAt(from: number, interval: number, sizing: string): Promise<Cursor> {
    if (from > NEAR && canSeek(this.video)) {
      if (!this.opening) {
        const first = await this.begin({ from: 0, interval: 1, sizing: SIZING.copy });
        await first.frames.return(true);
        this.opening = first.facts;
      }
      const { firstTime: origin, clockStart } = this.opening;
      const to = origin / 1e6 - clockStart + from / 1000 - SEEK_MARGIN;
      const sought = await this.begin({ from, interval, sizing, seek: { to, origin } }).catch(
        () => undefined,
      );
      // With a poor index, a seek may fail or land too late.
      if (sought && sought.facts.firstTime <= origin + 1000 * from) return sought;
      await sought?.frames.return(true);
    }
    const cursor = await this.begin({ from, interval, sizing });
    this.opening = cursor.facts;
    return cursor;
  }

  private close(): void {
    void this.cursor?.frames.return(true);
    this.cursor = undefined;
  }

  private async moveTo(time: number, sizing: string): Promise<Cursor> {
    const { cursor } = this;
    const ahead = time - (cursor?.time ?? Number.POSITIVE_INFINITY);
    const isNear = ahead >= 0 && (ahead <= NEAR || !canSeek(this.video));
    if (cursor && isNear && cursor.request.sizing === sizing && ahead % cursor.request.interval === 0) {
      for (; cursor.time < time; cursor.time += cursor.request.interval)
        Object.assign(cursor, await takeFrame(cursor.frames));
      return cursor;
    }
    this.close();
    return this.beginAt(time, isNear && ahead > 0 ? ahead : 1000, sizing);
  }

  async frameAt(time: number, reduction: Reduction): Promise<Samples> {
    clearTimeout(this.idle);
    if (FrameFinder.latest !== this) FrameFinder.latest?.close();
    FrameFinder.latest = this;
    try {
      this.cursor = await this.moveTo(time, sizingFor(reduction));
    } catch (error) {
      this.close();
      throw error;
    }
    this.idle = setTimeout(() => this.close(), IDLE_MILLISECONDS).unref();
    return this.cursor.samples;
  }
}

/** Its pages are times in milliseconds. Nothing is run until one is asked for. */
export function openVideo(video: VideoFile): Document {
  const finder = new FrameFinder(video);
  return {
    pages: Number.POSITIVE_INFINITY,
    demuxer: video.demuxer,
    decode: (time, { reduction }) => finder.frameAt(time, reduction),
  };
}
