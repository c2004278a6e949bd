import { range } from '../arrays';
import { type Bump, emptyBump, integrateBump } from './bessel';

const NODES = 14;
const ANGLES = range(NODES).map((node) => (Math.PI * (node + 0.5)) / NODES);
const COSINES = Float64Array.from(range(NODES).flatMap((degree) => ANGLES.map((angle) => Math.cos(degree * angle))));
const SLOTS = 16;
const SLOT_SIZE = 3 * NODES;

/**
 * The Bessel bump at one order and many x. All items of a component share the order, so each unit interval of
 * log x that they reach is integrated at a few Chebyshev nodes, and the items interpolate to about 1e-11.
 */
export class BumpTable {
  private order = Number.NaN;
  private readonly intervals = new Float64Array(SLOTS);
  private readonly coefficients = new Float64Array(SLOTS * SLOT_SIZE);
  private readonly atNode = emptyBump();

  setOrder(order: number): void {
    if (order === this.order) return;
    this.order = order;
    this.intervals.fill(Number.NaN);
  }

  lookUp(logX: number, out: Bump): void {
    const interval = Math.floor(logX);
    const slot = interval & (SLOTS - 1);
    if (this.intervals[slot] !== interval) this.tabulate(interval, slot);
    const c = this.coefficients;
    const first = slot * SLOT_SIZE;
    const twice = 4 * (logX - interval) - 2;
    let area = 0;
    let decay = 0;
    let offset = 0;
    let lastArea = 0;
    let lastDecay = 0;
    let lastOffset = 0;
    // Clenshaw's recurrence, two degrees per turn.
    for (let at = first + SLOT_SIZE - 3; at > first; at -= 6) {
      lastArea = c[at] - lastArea + twice * area;
      lastDecay = c[at + 1] - lastDecay + twice * decay;
      lastOffset = c[at + 2] - lastOffset + twice * offset;
      area = c[at - 3] - area + twice * lastArea;
      decay = c[at - 2] - decay + twice * lastDecay;
      offset = c[at - 1] - offset + twice * lastOffset;
    }
    out.logArea = area - 0.5 * twice * lastArea;
    out.meanDecay = decay - 0.5 * twice * lastDecay;
    out.meanOffset = offset - 0.5 * twice * lastOffset;
  }

  private tabulate(interval: number, slot: number): void {
    const c = this.coefficients.fill(0, slot * SLOT_SIZE, (slot + 1) * SLOT_SIZE);
    for (let node = 0; node < NODES; node++) {
      const bump = integrateBump(this.order, Math.exp(interval + 0.5 + 0.5 * COSINES[NODES + node]), this.atNode);
      for (let degree = 0, at = slot * SLOT_SIZE; degree < NODES; degree++, at += 3) {
        const weight = ((degree === 0 ? 1 : 2) / NODES) * COSINES[degree * NODES + node];
        c[at] += weight * bump.logArea;
        c[at + 1] += weight * bump.meanDecay;
        c[at + 2] += weight * bump.meanOffset;
      }
    }
    this.intervals[slot] = interval;
  }
}
