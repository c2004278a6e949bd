// How often an import takes frames from each video, and whether it has any to take.
import { DEFAULT_EVERY } from '../../api/imports';
import { bestBy } from '../../model/numeric/arrays';
import { intervalOf, isFrame, millisecondsOf } from '../formats/frames';
import { isAsStamped } from '../reading/stamps';
import type { Project } from '../store/project/project';
import type { KnownPage } from '../store/sources/sources';
import { latestInterval, videoEndOf } from '../store/sources/videos';
import type { PlannedFile } from './plan';

const framesOf = ({ known }: PlannedFile): KnownPage[] => [...(known?.values() ?? [])].filter(isFrame);

export class VideoRates {
  private readonly ofRoots = new Map<number | undefined, number | undefined>();

  constructor(
    private readonly project: Project,
    /** What the user has asked for, in seconds. */
    private readonly every?: number,
  ) {}

  /** In milliseconds. Unless the user has said, a video keeps its rate, and a new one takes its folder's. */
  intervalFor(file: PlannedFile): number {
    if (this.every !== undefined) return millisecondsOf(this.every);
    const frames = framesOf(file);
    if (frames.length > 0) return intervalOf(bestBy(frames, ({ item }) => item));
    const { id } = file.root;
    if (id !== undefined && !this.ofRoots.has(id)) this.ofRoots.set(id, latestInterval(this.project, id));
    return this.ofRoots.get(id) ?? millisecondsOf(DEFAULT_EVERY);
  }

  /** With the intervals of the frames that must be read again. */
  intervalsFor(file: PlannedFile): number[] {
    const stale = framesOf(file).filter((frame) => file.isOutdated || !isAsStamped(frame, file.stamp));
    return [...new Set([...(file.isOutdated ? [] : [this.intervalFor(file)]), ...stale.map(intervalOf)])];
  }

  /** Of a video that the project has. One that was never read to its end may always have more. */
  lacksFrames(file: PlannedFile): boolean {
    const frames = framesOf(file);
    const end = videoEndOf(this.project, frames[0].item);
    if (end === undefined) return true;
    const interval = this.intervalFor(file);
    const held = frames.filter(({ page }) => page < end && page % interval === 0);
    return held.length < Math.ceil(end / interval);
  }

  /** Whether the project has frames of it that this rate would not give. */
  hasOthers(file: PlannedFile): boolean {
    const { every } = this;
    return every !== undefined && framesOf(file).some(({ page }) => page % millisecondsOf(every) !== 0);
  }
}
