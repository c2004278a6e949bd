// Patch filters run over an image a strip at a time, by Winograd's algorithm. The contracts are in ../kernels.ts.
// Inside these functions, strides and offsets are in bytes.
import { madd32 as madd, sum64 } from './arithmetic';

const POINTS: usize = 8;
/** The 16 atoms of a block. */
const BLOCK: usize = 64;
/** In `products`, a point has a block for each of two positions. */
const POINT: usize = 2 * BLOCK;

export function mixRows(out: usize, outRow: usize, pixels: usize, line: usize, rows: usize, weights: usize): void {
  for (let at: usize = 0; at < line; at += 4) {
    let a0 = f32x4.splat(0), a1 = a0, a2 = a0, a3 = a0, a4 = a0, a5 = a0, a6 = a0, a7 = a0;
    for (let row: usize = 0; row < POINTS; row++) {
      const bytes = v128.load32_zero(pixels + min(row, rows - 1) * line + at);
      const x = f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(bytes)));
      const w = weights + row * (POINTS << 2);
      a0 = madd(v128.load32_splat(w), x, a0); a1 = madd(v128.load32_splat(w, 4), x, a1);
      a2 = madd(v128.load32_splat(w, 8), x, a2); a3 = madd(v128.load32_splat(w, 12), x, a3);
      a4 = madd(v128.load32_splat(w, 16), x, a4); a5 = madd(v128.load32_splat(w, 20), x, a5);
      a6 = madd(v128.load32_splat(w, 24), x, a6); a7 = madd(v128.load32_splat(w, 28), x, a7);
    }
    const to = out + (at << 2), step = outRow << 2;
    v128.store(to, a0); v128.store(to + step, a1); v128.store(to + 2 * step, a2); v128.store(to + 3 * step, a3);
    v128.store(to + 4 * step, a4); v128.store(to + 5 * step, a5); v128.store(to + 6 * step, a6); v128.store(to + 7 * step, a7);
  }
}

/** At each point, the mixed row's product with a block of filters, for two positions that lie `gap` apart. */
@inline
function multiplyPair(products: usize, mixed: usize, mixedRow: usize, gap: usize, filters: usize, depth: usize): void {
  for (const last = products + POINTS * POINT; products < last; products += POINT, mixed += mixedRow) {
    let a0 = f32x4.splat(0), a1 = a0, a2 = a0, a3 = a0, b0 = a0, b1 = a0, b2 = a0, b3 = a0;
    let from = mixed;
    const end = filters + depth * BLOCK;
    do {
      const s = v128.load32_splat(from);
      const t = v128.load32_splat(from + gap);
      let x = v128.load(filters);
      a0 = madd(s, x, a0); b0 = madd(t, x, b0);
      x = v128.load(filters, 16);
      a1 = madd(s, x, a1); b1 = madd(t, x, b1);
      x = v128.load(filters, 32);
      a2 = madd(s, x, a2); b2 = madd(t, x, b2);
      x = v128.load(filters, 48);
      a3 = madd(s, x, a3); b3 = madd(t, x, b3);
      from += 4;
      filters += BLOCK;
    } while (filters < end);
    v128.store(products, a0); v128.store(products, a1, 16); v128.store(products, a2, 32); v128.store(products, a3, 48);
    v128.store(products, b0, 64); v128.store(products, b1, 80); v128.store(products, b2, 96); v128.store(products, b3, 112);
  }
}

/** Makes one position's three responses from its products at 0, ±1, ±2, ±½ and ∞, rectifies them, and adds them to its bands. */
@inline
function addPosition(bands: usize, products: usize, factors: usize, bias: usize, down: usize, cells: usize, threshold: f32): void {
  const zero = f32x4.splat(0), above = f32x4.splat(threshold), below = f32x4.splat(-threshold);
  for (let v: usize = 0; v < BLOCK; v += 16) {
    const m = products + v;
    const m1 = v128.load(m, POINT), m2 = v128.load(m, 2 * POINT);
    let y0 = f32x4.add(m1, m2), y1 = f32x4.sub(m1, m2);
    let y2 = f32x4.add(y0, v128.load(m, 7 * POINT));
    const m3 = v128.load(m, 3 * POINT), m4 = v128.load(m, 4 * POINT);
    const twos = f32x4.add(m3, m4);
    y1 = madd(f32x4.sub(m3, m4), f32x4.splat(2), y1);
    const m5 = v128.load(m, 5 * POINT), m6 = v128.load(m, 6 * POINT);
    const halves = f32x4.add(m5, m6);
    y1 = madd(f32x4.sub(m5, m6), f32x4.splat(0.5), y1);
    y2 = madd(halves, f32x4.splat(0.25), madd(twos, f32x4.splat(4), y2));
    y0 = f32x4.add(f32x4.add(y0, v128.load(m)), f32x4.add(twos, halves));

    const offset = v128.load(bias + v);
    y0 = madd(y0, v128.load32_splat(factors), offset);
    y1 = madd(y1, v128.load32_splat(factors, 4), offset);
    y2 = madd(y2, v128.load32_splat(factors, 8), offset);
    const p0 = f32x4.pmax(zero, f32x4.sub(y0, above)), n0 = f32x4.pmax(zero, f32x4.sub(below, y0));
    const p1 = f32x4.pmax(zero, f32x4.sub(y1, above)), n1 = f32x4.pmax(zero, f32x4.sub(below, y1));
    const p2 = f32x4.pmax(zero, f32x4.sub(y2, above)), n2 = f32x4.pmax(zero, f32x4.sub(below, y2));
    let to = bands + v;
    let w = down;
    const end = down + cells * 12;
    do {
      const w0 = v128.load32_splat(w), w1 = v128.load32_splat(w, 4), w2 = v128.load32_splat(w, 8);
      v128.store(to, madd(w2, p2, madd(w1, p1, madd(w0, p0, v128.load(to)))));
      v128.store(to, madd(w2, n2, madd(w1, n1, madd(w0, n0, v128.load(to, BLOCK)))), BLOCK);
      to += 2 * BLOCK;
      w += 12;
    } while (w < end);
  }
}

export function addStripResponses(
  bands: usize, products: usize,
  mixed: usize, mixedRow: usize, hop: usize, width: usize, factors: usize,
  filters: usize, depth: usize, bias: usize, threshold: f32,
  down: usize, cells: usize,
): void {
  for (let x: usize = 0; x < width; x++) {
    const second = x & 1;
    // An odd last position is its own partner.
    if (!second) multiplyPair(products, mixed + ((x * hop) << 2), mixedRow << 2, x + 1 < width ? hop << 2 : 0, filters, depth);
    addPosition(bands + x * cells * 2 * BLOCK, products + second * BLOCK, factors + x * 12, bias, down, cells, threshold);
  }
}

export function poolBands(out: usize, atoms: usize, bands: usize, width: usize, across: usize, cells: usize): void {
  const position = cells * 2 * BLOCK;
  const sign = atoms << 2;
  for (let band: usize = 0; band < cells; band++) {
    for (let cell: usize = 0; cell < cells; cell++, out += 2 * sign) {
      let a0 = f32x4.splat(0), a1 = a0, a2 = a0, a3 = a0, b0 = a0, b1 = a0, b2 = a0, b3 = a0;
      let from = bands + band * 2 * BLOCK;
      for (let w = across + ((cell * width) << 2), end = w + (width << 2); w < end; w += 4, from += position) {
        const s = v128.load32_splat(w);
        a0 = madd(s, v128.load(from), a0); a1 = madd(s, v128.load(from, 16), a1);
        a2 = madd(s, v128.load(from, 32), a2); a3 = madd(s, v128.load(from, 48), a3);
        b0 = madd(s, v128.load(from, 64), b0); b1 = madd(s, v128.load(from, 80), b1);
        b2 = madd(s, v128.load(from, 96), b2); b3 = madd(s, v128.load(from, 112), b3);
      }
      v128.store(out, a0); v128.store(out, a1, 16); v128.store(out, a2, 32); v128.store(out, a3, 48);
      const lower = out + sign;
      v128.store(lower, b0); v128.store(lower, b1, 16); v128.store(lower, b2, 32); v128.store(lower, b3, 48);
    }
  }
  clear(bands, width * position);
}

export function clear(from: usize, bytes: usize): void {
  const zero = f32x4.splat(0);
  for (const end = from + bytes; from < end; from += 64) {
    v128.store(from, zero); v128.store(from, zero, 16); v128.store(from, zero, 32); v128.store(from, zero, 48);
  }
}

export function rootAndNormalise(values: usize, count: usize): void {
  const end = values + (count << 2);
  let low = f64x2.splat(0), high = low;
  for (let at = values; at < end; at += 16) {
    low = f64x2.add(low, f64x2.promote_low_f32x4(v128.load64_zero(at)));
    high = f64x2.add(high, f64x2.promote_low_f32x4(v128.load64_zero(at, 8)));
  }
  const factor = f32x4.splat(<f32>(<f64>count / (sum64(f64x2.add(low, high)) + 1e-12)));
  for (let at = values; at < end; at += 16) v128.store(at, f32x4.sqrt(f32x4.mul(v128.load(at), factor)));
}

export function strongest(values: usize, count: usize): usize {
  const end = values + (count << 2);
  let a = f32x4.splat(0), b = a;
  for (let at = values; at < end; at += 32) {
    a = f32x4.pmax(a, f32x4.abs(v128.load(at)));
    b = f32x4.pmax(b, f32x4.abs(v128.load(at, 16)));
  }
  a = f32x4.pmax(a, b);
  a = f32x4.pmax(a, v128.shuffle<f32>(a, a, 2, 3, 0, 1));
  a = f32x4.pmax(a, v128.shuffle<f32>(a, a, 1, 0, 3, 2));
  for (let at = values; at < end; at += 16) {
    const found = i32x4.bitmask(f32x4.eq(f32x4.abs(v128.load(at)), a));
    if (found) return ((at - values) >> 2) + <usize>ctz(found);
  }
  return 0;
}
