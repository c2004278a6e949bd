// Single-precision kernels for the image features. The contracts are in ../kernels.ts.
import { madd32 as madd } from './arithmetic';

// Rows of the right factor per pass, so that the strip being read stays in the first-level cache.
const DEPTH_BLOCK: usize = 128;

export function addProduct(out: usize, left: usize, right: usize, rows: usize, depth: usize, cols: usize, leftRow: usize, leftStep: usize): void {
  const row = cols << 2;
  const step = leftStep << 2;
  for (let start: usize = 0; start < depth; start += DEPTH_BLOCK) {
    const span = min(DEPTH_BLOCK, depth - start) * row;
    for (let col: usize = 0; col < row; col += 64) {
      const strip = right + start * row + col;
      const end = strip + span;
      for (let i: usize = 0; i < rows; i += 2) {
        // An odd last row is computed twice, and both results land on it.
        const next: usize = i + 1 < rows ? 1 : 0;
        const gap = (next * leftRow) << 2;
        const upper = out + i * row + col;
        const lower = upper + next * row;
        let a0 = v128.load(upper), a1 = v128.load(upper, 16), a2 = v128.load(upper, 32), a3 = v128.load(upper, 48);
        let b0 = v128.load(lower), b1 = v128.load(lower, 16), b2 = v128.load(lower, 32), b3 = v128.load(lower, 48);
        let factor = left + ((i * leftRow) << 2) + start * step;
        let from = strip;
        do {
          const s = v128.load32_splat(factor);
          const t = v128.load32_splat(factor + gap);
          let x = v128.load(from);
          a0 = madd(s, x, a0); b0 = madd(t, x, b0);
          x = v128.load(from, 16);
          a1 = madd(s, x, a1); b1 = madd(t, x, b1);
          x = v128.load(from, 32);
          a2 = madd(s, x, a2); b2 = madd(t, x, b2);
          x = v128.load(from, 48);
          a3 = madd(s, x, a3); b3 = madd(t, x, b3);
          factor += step;
          from += row;
        } while (from < end);
        v128.store(upper, a0); v128.store(upper, a1, 16); v128.store(upper, a2, 32); v128.store(upper, a3, 48);
        v128.store(lower, b0); v128.store(lower, b1, 16); v128.store(lower, b2, 32); v128.store(lower, b3, 48);
      }
    }
  }
}

/** Adding this rounds to a whole number, and leaves it in the lowest bits. */
const ROUNDER: f32 = 12582912.0;

/** exp of anything much lower would leave the normal range of single precision, which ends near −87. */
const LOWEST_EXPONENT: f32 = -80;

// With x = n·log 2 + r: exp x = 2^n·(1 + r + r²/2 + …).
@inline
function exponential(argument: v128): v128 {
  const x = f32x4.pmax(argument, f32x4.splat(LOWEST_EXPONENT));
  const rounded = madd(x, f32x4.splat(Mathf.LOG2E), f32x4.splat(ROUNDER));
  const r = madd(f32x4.sub(rounded, f32x4.splat(ROUNDER)), f32x4.splat(-Mathf.LN2), x);
  let series = madd(r, f32x4.splat(1.0 / 720), f32x4.splat(1.0 / 120));
  series = madd(r, series, f32x4.splat(1.0 / 24));
  series = madd(r, series, f32x4.splat(1.0 / 6));
  series = madd(r, series, f32x4.splat(0.5));
  series = madd(r, series, f32x4.splat(1));
  series = madd(r, series, f32x4.splat(1));
  return i32x4.add(series, i32x4.shl(rounded, 23));
}

export function gaussians(products: usize, rows: usize, cols: usize, rowSquares: usize, colSquares: usize, gamma: f32): void {
  const row = cols << 2;
  const factor = f32x4.splat(gamma);
  for (let i: usize = 0; i < rows; i++) {
    const own = v128.load32_splat(rowSquares + (i << 2));
    for (let col: usize = 0; col < row; col += 16) {
      const x = v128.load(products + col);
      const closeness = f32x4.sub(f32x4.add(x, x), f32x4.add(own, v128.load(colSquares + col)));
      v128.store(products + col, exponential(f32x4.mul(factor, closeness)));
    }
    products += row;
  }
}
