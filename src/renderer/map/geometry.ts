export type Point = [number, number];

export interface Camera {
  zoom: number;
  /** In pixels. */
  pan: Point;
}

const MARGIN = 28;

/** x and y for each point, with the whole map fitted to the frame. */
export function fitToFrame(positions: number[], width: number, height: number): Float32Array {
  const frame = [width, height];
  const low = [Infinity, Infinity];
  const high = [-Infinity, -Infinity];
  for (let at = 0; at < positions.length; at++) {
    low[at & 1] = Math.min(low[at & 1], positions[at]);
    high[at & 1] = Math.max(high[at & 1], positions[at]);
  }
  const fit = Math.min(...frame.map((side, axis) => (side - 2 * MARGIN) / (high[axis] - low[axis] || 1)));
  return new Float32Array(positions).map(
    (value, at) => (value - (low[at & 1] + high[at & 1]) / 2) * fit + frame[at & 1] / 2,
  );
}

export function seenThrough(fitted: Float32Array, { zoom, pan }: Camera): Float32Array {
  const screen = new Float32Array(fitted.length);
  for (let at = 0; at < screen.length; at++) screen[at] = fitted[at] * zoom + pan[at & 1];
  return screen;
}

/** The point nearest to a place, within `reach` pixels, or −1. */
export function nearestTo(screen: Float32Array, [x, y]: Point, reach: number): number {
  let nearest = -1;
  let least = reach * reach;
  for (let i = 0; 2 * i < screen.length; i++) {
    const distance = (screen[2 * i] - x) ** 2 + (screen[2 * i + 1] - y) ** 2;
    if (distance < least) {
      nearest = i;
      least = distance;
    }
  }
  return nearest;
}

/** By the even-odd rule. */
export function enclosedBy(screen: Float32Array, outline: Point[]): number[] {
  const inside: number[] = [];
  for (let i = 0; 2 * i < screen.length; i++) {
    const x = screen[2 * i];
    const y = screen[2 * i + 1];
    let crossings = 0;
    for (let corner = 0, last = outline.length - 1; corner < outline.length; last = corner++) {
      const from = outline[last];
      const to = outline[corner];
      if (from[1] > y !== to[1] > y && x < from[0] + ((y - from[1]) * (to[0] - from[0])) / (to[1] - from[1]))
        crossings++;
    }
    if (crossings % 2 === 1) inside.push(i);
  }
  return inside;
}
