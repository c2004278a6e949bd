// What ffmpeg says about a video as it reads. Asking ffprobe first would double the time that a short clip takes.
import type { Size } from '../readers/document';
import { type Capture, captureOf } from '../readers/exif';

export interface VideoFacts {
  /** Of a frame as it is shown: turned upright, and with square pixels. */
  size: Size;
  /** The time of the first frame that was described, in that filter's units. */
  firstTime: number;
  /** As the file states them, in milliseconds. */
  duration?: number;
  framePeriod?: number;
  /** Where the file's own clock begins, in seconds. */
  clockStart: number;
  /** When its first frame was taken, and by what. */
  capture?: Capture;
}

const LINE = /^((?:\[[^\]]* @ [^\]]*\] )*)\[(\w+)\] (.*)$/;
const FIRST_FRAME = /^n: *\d+ pts: *(-?\d+) .* sar:(\d+)\/(\d+) s:(\d+)x(\d+)/;
const TAG =
  /^ {4,}(?:com\.apple\.quicktime\.|com\.android\.)?(creation_time|creationdate|date|make|manufacturer|model) *: (.+)$/i;
/** Many cameras' files draw other complaints, and are whole. */
const DAMAGE =
  /partial file|ended prematurely|packet corrupt|corrupt (input|decoded)|error while decoding|decoding error|concealing \d|invalid as first byte|exceeds containing master/i;
const NO_DECODER = /decoder \(codec (\w+)\) not found|no decoder found for: (\w+)/i;
/** What a camera whose clock was never set writes. */
const UNSET_CLOCK = /^(1904|1970)-01-01/;

export class VideoLog {
  isDamaged = false;
  /** Settles once the first frame has been described. */
  readonly facts: Promise<VideoFacts>;
  private tell: (facts: VideoFacts) => void = () => {};
  private readonly stated: Pick<VideoFacts, 'duration' | 'framePeriod' | 'clockStart'> = { clockStart: 0 };
  private readonly tags = new Map<string, string>();
  private readonly streams = new Set<string>();
  private isDescribed = false;
  private firstError?: string;
  private missingCodec?: string;

  constructor() {
    this.facts = new Promise((resolve) => {
      this.tell = resolve;
    });
  }

  read(line: string): void {
    const [, speaker, level, text] = LINE.exec(line) ?? [];
    if (text === undefined) return;
    if (speaker.includes('showinfo')) this.readFrame(text);
    else if (level === 'info' && !speaker) this.readHeader(text);
    else {
      this.isDamaged ||= DAMAGE.test(text);
      this.missingCodec ??= NO_DECODER.exec(text)?.slice(1).find(Boolean);
      if (level === 'error' || level === 'fatal')
        this.firstError ??= text.replace(/^file:.*: |\.$/g, '').slice(0, 200);
    }
  }

  private readHeader(text: string): void {
    const { stated, tags } = this;
    const [, name, value] = TAG.exec(text) ?? [];
    if (name && !tags.has(name.toLowerCase())) tags.set(name.toLowerCase(), value);
    const [, hours, minutes, seconds] = /^ {2}Duration: (\d+):(\d+):([\d.]+)/.exec(text)?.map(Number) ?? [];
    if (seconds !== undefined) stated.duration = 1000 * (3600 * hours + 60 * minutes + seconds);
    stated.clockStart ||= Number(/^ {2}Duration: .*start: (-?[\d.]+)/.exec(text)?.[1] ?? 0);
    const kind = /^ +Stream #0:\d+\S*: (Audio|Video)/.exec(text)?.[1];
    if (!kind || text.includes('(attached pic)')) return;
    const rate = /, ([\d.]+) fps/.exec(text)?.[1];
    if (rate && !this.streams.has('Video')) stated.framePeriod = 1000 / Number(rate);
    this.streams.add(kind);
  }

  private readFrame(text: string): void {
    const found = this.isDescribed ? null : FIRST_FRAME.exec(text);
    if (!found) return;
    this.isDescribed = true;
    const [, firstTime, across, down, cols, rows] = found.map(Number);
    const { tags } = this;
    // A phone's `creationdate` is local time, as a photo's is. The others are taken as they are written.
    const times = ['creationdate', 'creation_time', 'date']
      .map((name) => tags.get(name) ?? '')
      .filter((time) => /^\d{4}\D\d\d\D\d\d\D\d\d:\d\d:\d\d/.test(time) && !UNSET_CLOCK.test(time));
    this.tell({
      ...this.stated,
      firstTime,
      size: { rows, cols: Math.max(1, Math.round(cols * (across / down || 1))) },
      capture: captureOf(times, tags.get('make') ?? tags.get('manufacturer'), tags.get('model')),
    });
  }

  /** Why the video gave no frame, as a clause. */
  get failure(): string {
    const { streams, missingCodec, firstError } = this;
    if (streams.has('Audio') && !streams.has('Video')) return 'it holds only sound, and no pictures';
    if (missingCodec)
      return 'its pictures are in an encoding that this ffmpeg cannot decode; install a fuller build of ffmpeg';
    if (firstError?.includes('moov atom'))
      return 'the video is cut short or damaged: its index is missing, as when a recording is interrupted';
    if (firstError?.includes('matches no streams'))
      return 'the video is cut short or damaged, and lists no pictures';
    return `the video is damaged, or has no frames${firstError ? ` (ffmpeg says: ${firstError})` : ''}`;
  }
}
