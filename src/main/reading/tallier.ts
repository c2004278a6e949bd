import type { LeftOut, Tally } from '../../api/tally';

/** Counts what becomes of a file's entries. No figure is worked out from the others, so a lost entry shows in the sum. */
export class Tallier {
  entries = 0;
  joined = 0;
  private readonly byReason = new Map<string, LeftOut>();

  leaveOut(reason: string, first: string, count = 1): void {
    if (count === 0) return;
    const earlier = this.byReason.get(reason) ?? { reason, count: 0, first };
    this.byReason.set(reason, { ...earlier, count: earlier.count + count });
  }

  copy(): Tallier {
    const copy = new Tallier();
    copy.entries = this.entries;
    copy.joined = this.joined;
    for (const { reason, first, count } of this.byReason.values()) copy.leaveOut(reason, first, count);
    return copy;
  }

  tally(used: number): Tally {
    return { entries: this.entries, used, joined: this.joined, leftOut: [...this.byReason.values()] };
  }
}
