// Parts a heap of oval things. Inside a heap an outline has no necks, but each thing is ringed by background or by a dark line.

import { range, sum } from '../numeric/arrays';
import { quantile } from './background';
import { blobsOf, boxBlurred, type Grid, partsOf, type Window, windowAround } from './blobs';
import { areaOf, type Oval, ovalOf, pixelsOf, reachIn } from './ovals';

// These were chosen on the seeds, heaps and smears of docs/regions.md, and on heaps composed from the seeds.
/** An oval's edge is tried at so many points, each against what lies this share of the typical half width to either side. */
const EDGE = { points: 24, reach: 0.3, leastReach: 1.5 };
/** A line counts in full when it is this much darker than both sides, in the logarithm of lightness. */
const LINE_DEPTH = 0.2;
/** Lightness is raised by this much first, because the noise in black would pass for lines. */
const BLACK = 6;
/** What a hole counts for, because it may be a thing's pale middle. */
const LEAST_SOLIDITY = 0.2;
/** The share of its edge that an oval must show. */
const LEAST_SUPPORT = 0.5;
/** What an oval's support loses for the squared logarithm of its area, and of its slimness, over the typical one's. A large piece loses at most the last. */
const ODDNESS = { area: 0.25, slimness: 0.3, ofLargePiece: 0.2 };
/** The share of an oval that may lie in better ones. */
const MOST_OVERLAP = 0.25;
/** The share of an oval that must lie in the heap, so that a twig is not taken for a row of seeds. */
const LEAST_FILLED = 0.7;
/** A pixel belongs to the nearest oval within this reach. What is farther is shadow, a gap, or something else. */
const CLAIM = 1.2;
/** The search begins on a lattice with this step, as a share of the typical half width, with ovals of these sizes and turns. */
const SEARCH = { step: 0.3, sizes: [0.85, 1.1], turns: 6, leastSupport: 0.3 };

/** Sizes are tried at which a heap would hold from the fewest to the most. One is believed when its ovals' support is so far above the least. */
const SIZING = { fewest: 3, most: 150, step: 1.3, slimness: 1.3, leastShort: 5, leastWorth: 0.14 };

export interface Scene {
  grid: Grid;
  /** Above 1 in an object, and 0 on the background. */
  strengths: Float32Array;
  lightness: Float32Array;
}

/** A heap by itself, with enough margin for any oval that is tried. */
interface Heap {
  window: Window;
  pixels: Int32Array;
  /** From 0 on the background to 1 in an object. */
  solidity: Float32Array;
  light: Float32Array;
}

function heapOf({ grid, strengths, lightness }: Scene, blob: Int32Array, typical: Oval): Heap {
  const window = windowAround(grid, blob, Math.ceil(1.5 * typical.long + reachFor(typical)));
  const solidity = new Float32Array(window.rows * window.cols);
  const light = new Float32Array(solidity.length);
  const pixels = blob.map(window.inner);
  for (const [i, at] of pixels.entries()) {
    solidity[at] = Math.min(1, LEAST_SOLIDITY + strengths[blob[i]]);
    light[at] = Math.log(BLACK + Math.max(0, lightness[blob[i]]));
  }
  return { window, pixels, solidity: boxBlurred(window, solidity, 1), light };
}

const DIRECTIONS = range(EDGE.points).map((point) => ({
  along: Math.cos((2 * Math.PI * point) / EDGE.points),
  across: Math.sin((2 * Math.PI * point) / EDGE.points),
}));

/** For each point of the oval's edge, three pixels: one inside it, one on it and one outside. */
function probesOf(
  { cols }: Grid,
  { x, y, long, short, angle }: Oval,
  reach: number,
  probes = new Int32Array(3 * EDGE.points),
): Int32Array {
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  let next = 0;
  for (const { along, across } of DIRECTIONS) {
    const scale = reach / Math.sqrt((short * along) ** 2 + (long * across) ** 2);
    for (let side = -1; side <= 1; side++) {
      const u = (long + side * scale * short) * along;
      const v = (short + side * scale * long) * across;
      probes[next++] = Math.round(y + u * sin + v * cos) * cols + Math.round(x + u * cos - v * sin);
    }
  }
  return probes;
}

/** The share of an oval's edge that is seen, as the end of the heap or as a dark line. */
function supportOf({ solidity, light }: Heap, probes: Int32Array, shift = 0): number {
  let total = 0;
  for (let i = 0; i < probes.length; i += 3) {
    const inside = shift + probes[i];
    const edge = shift + probes[i + 1];
    const outside = shift + probes[i + 2];
    const line = light[edge] > 0 ? (Math.min(light[inside], light[outside]) - light[edge]) / LINE_DEPTH : 0;
    total += Math.max(solidity[inside] - solidity[outside], solidity[inside] * Math.min(1, line));
  }
  return total / EDGE.points || 0;
}

const oddnessOf = (oval: Oval, typical: Oval): number =>
  ODDNESS.area * Math.log(areaOf(oval) / areaOf(typical)) ** 2 +
  ODDNESS.slimness * Math.log((oval.long / oval.short) * (typical.short / typical.long)) ** 2;

interface Candidate {
  oval: Oval;
  score: number;
}

/** Moves, stretches and turns an oval for as long as that makes it better. */
function improved(start: Oval, scoreOf: (oval: Oval) => number): Candidate {
  let best = { oval: start, score: scoreOf(start) };
  for (const share of [0.16, 0.08]) {
    const step = share * start.short;
    const moves = { x: step, y: step, long: step, short: step, angle: 2 * share };
    for (let before = -Infinity; best.score > before; ) {
      before = best.score;
      for (const key of ['x', 'y', 'long', 'short', 'angle'] as const)
        for (const sign of [1, -1]) {
          const oval = { ...best.oval };
          oval[key] += sign * moves[key];
          const score = scoreOf(oval);
          if (score > best.score) best = { oval, score };
        }
    }
  }
  return best;
}

/** The best typical oval at each place of a lattice, where it is better than those next to it. */
function startsIn(heap: Heap, typical: Oval, reach: number): Oval[] {
  const { cols } = heap.window;
  const step = Math.max(1, Math.round(SEARCH.step * typical.short));
  const shapes = SEARCH.sizes.flatMap((size) =>
    range(SEARCH.turns).map((turn) => ({
      x: 0,
      y: 0,
      long: size * typical.long,
      short: size * typical.short,
      angle: (Math.PI * turn) / SEARCH.turns,
    })),
  );
  const probes = shapes.map((shape) => probesOf(heap.window, shape, reach));
  const places = heap.pixels.filter((at) => (at % cols) % step === 0 && Math.floor(at / cols) % step === 0);
  const supports = new Float32Array(heap.solidity.length);
  const bestShapes = new Uint8Array(supports.length);
  for (const at of places)
    for (let shape = 0; shape < shapes.length; shape++) {
      const support = supportOf(heap, probes[shape], at);
      if (support <= supports[at]) continue;
      supports[at] = support;
      bestShapes[at] = shape;
    }
  const isPeak = (at: number): boolean =>
    supports[at] > SEARCH.leastSupport &&
    [-1, 1, -cols, cols].every((offset) => supports[at] >= supports[at + step * offset]);
  return [...places.filter(isPeak)].map((at) => ({
    ...shapes[bestShapes[at]],
    x: at % cols,
    y: Math.floor(at / cols),
  }));
}

/** The best first, and then each that lies mostly clear of those before it. */
function packed({ window, light }: Heap, candidates: Candidate[]): Candidate[] {
  const isTaken = new Uint8Array(window.rows * window.cols);
  const taken: Candidate[] = [];
  for (const { oval, score } of candidates.sort((a, b) => b.score - a.score)) {
    if (isTaken[Math.round(oval.y) * window.cols + Math.round(oval.x)]) continue;
    const pixels = pixelsOf(window, oval);
    if (pixels.filter((at) => isTaken[at]).length > MOST_OVERLAP * pixels.length) continue;
    if (pixels.filter((at) => light[at] > 0).length < LEAST_FILLED * pixels.length) continue;
    for (const at of pixels) isTaken[at] = 1;
    taken.push({ oval, score });
  }
  return taken;
}

const reachFor = (typical: Oval): number => Math.max(EDGE.leastReach, EDGE.reach * typical.short);

/** The ovals of about the typical size that a blob shows. The ovals of some `pieces` compete with them. */
function ovalsIn(heap: Heap, typical: Oval, pieces: Int32Array[] = []): Candidate[] {
  const { window } = heap;
  const reach = reachFor(typical);
  const probes = new Int32Array(3 * EDGE.points);
  const support = (oval: Oval): number => supportOf(heap, probesOf(window, oval, reach, probes));
  const searched = startsIn(heap, typical, reach).map((start) =>
    improved(start, (oval) => support(oval) - oddnessOf(oval, typical)),
  );
  const given = pieces.map((piece) => {
    const oval = ovalOf(window, piece.map(window.inner));
    const mostOddness = areaOf(oval) > areaOf(typical) ? ODDNESS.ofLargePiece : 1;
    return { oval, score: support(oval) - Math.min(oddnessOf(oval, typical), mostOddness) };
  });
  return packed(
    heap,
    [...searched, ...given].filter(({ score }) => score >= LEAST_SUPPORT),
  );
}

/** The typical oval of a heap whose things' size is not known, from the size that describes it best. Null if none does so well. */
export function typicalIn(scene: Scene, blob: Int32Array, leastShort: number): Oval | null {
  let best: Oval[] = [];
  let mostEdge = 0;
  const largest = Math.sqrt(blob.length / (Math.PI * SIZING.slimness * SIZING.fewest));
  const least = Math.max(leastShort, SIZING.leastShort, largest * Math.sqrt(SIZING.fewest / SIZING.most));
  for (let short = largest; short >= least; short /= SIZING.step) {
    const tried = { x: 0, y: 0, angle: 0, long: SIZING.slimness * short, short };
    const found = ovalsIn(heapOf(scene, blob, tried), tried);
    const worth = sum(found.map(({ oval, score }) => (score - LEAST_SUPPORT) * areaOf(oval))) / blob.length;
    const edge = sum(found.map(({ oval, score }) => (score - LEAST_SUPPORT) * (oval.long + oval.short)));
    if (worth < SIZING.leastWorth || found.length < SIZING.fewest || edge <= mostEdge) continue;
    mostEdge = edge;
    best = found.map(({ oval }) => oval);
  }
  if (best.length === 0) return null;
  const middle = (axis: 'long' | 'short'): number =>
    quantile(
      best.map((oval) => oval[axis]),
      0.5,
    );
  return { x: 0, y: 0, angle: 0, long: middle('long'), short: middle('short') };
}

/**
 * The things in a blob, and what is left of it between them.
 * `pieces` are those that its necks give, so that a coin among seeds stays whole.
 */
export function partHeap(
  scene: Scene,
  blob: Int32Array,
  pieces: Int32Array[],
  typical: Oval,
): { things: Int32Array[]; rest: Int32Array[] } {
  const heap = heapOf(scene, blob, typical);
  const { window, pixels } = heap;
  const ovals = ovalsIn(heap, typical, pieces).map(({ oval }) => oval);
  const unclaimed = ovals.length + 1;
  const owners = new Int32Array(heap.solidity.length);
  const nearest = new Float32Array(owners.length);
  for (const at of pixels) {
    owners[at] = unclaimed;
    nearest[at] = CLAIM;
  }
  for (const [i, oval] of ovals.entries()) {
    const reachOf = reachIn(window, oval);
    for (const at of pixelsOf(window, oval, CLAIM))
      if (reachOf(at) < nearest[at]) {
        nearest[at] = reachOf(at);
        owners[at] = i + 1;
      }
  }
  const isLeft = (at: number): boolean => owners[at] === unclaimed;
  const solidLeft = pixels.filter((at) => isLeft(at) && scene.strengths[window.outer(at)] > 1);
  const things = blobsOf(window, owners).filter(([first]) => !isLeft(first));
  return {
    things: things.map((thing) => thing.map(window.outer)),
    rest: partsOf(scene.grid, solidLeft.map(window.outer)),
  };
}
