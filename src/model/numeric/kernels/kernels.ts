import { FUSED, UNFUSED } from './binaries.generated';

/** The `byteOffset` of an array on the heap. */
type Address = number;

/** The kernels work on four vectors of two doubles at a time. */
export const LANE_MULTIPLE = 8;

/** The lanes in a batch for `substitute`. */
export const SUBSTITUTED = 16;

/** The filters that `addStripResponses` runs at once. */
export const ATOMS_IN_BLOCK = 16;

/**
 * The SIMD kernels. A batch holds `lanes` matrices side by side, element e of matrix l at e·lanes + l;
 * `lanes` is a multiple of `LANE_MULTIPLE`. Matrices are row-major.
 */
export interface Kernels {
  /** out[e, l] = (source_l[e·stride] − centre[e])·scales[l], where `sources` holds one address per lane. */
  gather(
    out: Address,
    lanes: number,
    size: number,
    sources: Address,
    stride: number,
    centre: Address,
    scales: Address,
  ): void;
  /** Each matrix X (rows × cols) becomes (L·X)′. L is lower triangular. */
  multiplyTransposing(
    out: Address,
    factor: Address,
    batch: Address,
    rows: number,
    cols: number,
    lanes: number,
  ): void;
  /** For each matrix, its inner product with itself and with `direction` (size). `squares` and `products` hold a value per lane. */
  mahalanobis(
    squares: Address,
    products: Address,
    batch: Address,
    lanes: number,
    size: number,
    direction: Address,
  ): void;
  /** Adds two weighted sums of the matrices (size each), with one weight per lane in `first` and in `second`. */
  addWeightedSums(
    firstSums: Address,
    secondSums: Address,
    batch: Address,
    lanes: number,
    size: number,
    first: Address,
    second: Address,
  ): void;
  /** x becomes x − (x·u)·u. `length` is a multiple of `LANE_MULTIPLE`. */
  removeOverlap(vector: Address, unit: Address, length: number): void;
  /** Adds Y·Y′ to the lower triangle of `out`. Y is order × length, and length is even. */
  addScatter(out: Address, batch: Address, order: number, length: number): void;
  /** Each vector x becomes L⁻¹·x. L is lower triangular, and its rows begin `stride` values apart. */
  substitute(batch: Address, lower: Address, order: number, stride: number): void;
  /**
   * Writes the lower factor (count × count) of the block of left ⊗ right at `count` cells, whose rows and columns are 32-bit.
   * Both are symmetric, rows × rows and cols × cols. The last pivot is not above zero when the block is singular.
   */
  factorBlock(
    out: Address,
    left: Address,
    rows: number,
    right: Address,
    cols: number,
    rowOf: Address,
    colOf: Address,
    count: number,
  ): void;
  /** Writes the lower triangle of (L·L′)⁻¹. All three are count × count. */
  invertFactored(out: Address, spare: Address, factor: Address, count: number): void;
  /** Writes left·X·right at those cells, given X′ (cols × rows). `spare` holds cols. */
  sandwichAt(
    out: Address,
    spare: Address,
    left: Address,
    transposed: Address,
    right: Address,
    rows: number,
    cols: number,
    rowOf: Address,
    colOf: Address,
    count: number,
  ): void;
  /** Replaces positive values by their logarithms, and any that is not finite by NaN. An odd `count` is rounded up. */
  logarithms(values: Address, count: number): void;
  /** out[i, j] = Σ_k source_i[k, j]·T_k(points[i]): four Chebyshev series at each point, with an even number of terms. */
  chebyshev(out: Address, sources: Address, points: Address, count: number, terms: number): void;
  /** Single precision: out += L·R, where L[i, k] = left[i·leftRow + k·leftStep] and `cols` is a multiple of 16. */
  addProduct(
    out: Address,
    left: Address,
    right: Address,
    rows: number,
    depth: number,
    cols: number,
    leftRow: number,
    leftStep: number,
  ): void;
  /** Single precision: each product x·y becomes exp(−gamma·|x − y|²), given |x|² by row and |y|² by column. */
  gaussians(
    products: Address,
    rows: number,
    cols: number,
    rowSquares: Address,
    colSquares: Address,
    gamma: number,
  ): void;
  /** Writes zeros, a multiple of 64 bytes of them. A typed array's `fill` is slow on shared memory. */
  clear(values: Address, bytes: number): void;
  /** Single precision: the place of the first value whose size is the largest. `count` is a multiple of 8. */
  strongest(values: Address, count: number): number;
  /**
   * Single precision: square roots, scaled to a mean square of 1. This evens out contrast, and tames the few large responses.
   * `count` is a multiple of 4.
   */
  rootAndNormalise(values: Address, count: number): void;
  /**
   * Mixes eight rows of `line` bytes by `weights` (rows × points, 8 × 8) into rows of floats that begin `outRow` values apart,
   * which is a multiple of 4. Where there are fewer `rows`, the last stands in for the rest.
   */
  mixRows(out: Address, outRow: number, pixels: Address, line: number, rows: number, weights: Address): void;
  /**
   * Finds a block of atoms' three responses at each of `width` positions, which lie `hop` values apart in the mixed rows. Each is
   * multiplied by its entry in `factors` (width × 3) and added to the atom's `bias`. Then max(x − threshold, 0) and
   * max(−x − threshold, 0) are added to `bands` (width × cells × 2 × block), with the weights in `down` (cells × 3).
   * `filters` is points × depth × block, and `spare` holds points × 2 × block.
   */
  addStripResponses(
    bands: Address,
    spare: Address,
    mixed: Address,
    mixedRow: number,
    hop: number,
    width: number,
    factors: Address,
    filters: Address,
    depth: number,
    bias: Address,
    threshold: number,
    down: Address,
    cells: number,
  ): void;
  /** Pools those bands by `across` (cells × width) into the block's places in `out` (cells × cells × 2 × atoms), and clears them. */
  poolBands(out: Address, atoms: number, bands: Address, width: number, across: Address, cells: number): void;
}

const decode = (text: string): Uint8Array<ArrayBuffer> =>
  Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

export function loadKernels(
  memory: WebAssembly.Memory,
  fused: boolean = WebAssembly.validate(decode(FUSED)),
): Kernels {
  const module = new WebAssembly.Module(decode(fused ? FUSED : UNFUSED));
  return new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Kernels;
}
