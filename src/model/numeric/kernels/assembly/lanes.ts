// A batch holds many matrices side by side: element e of matrix l is at e * lanes + l, and lanes is a
// multiple of 8. Vectors then run across matrices, so no matrix shape has a ragged edge.
// The contracts are in ../kernels.ts. Inside these functions, strides and offsets are in bytes.
import { madd64 as madd, sum64 as sum } from './arithmetic';

/** Two elements of two matrices, transposed in registers. */
@inline
function gatherSquare(to: usize, row: usize, first: usize, second: usize, middle: v128, scale: v128): void {
  const x = f64x2.sub(v128.load(first), middle), y = f64x2.sub(v128.load(second), middle);
  v128.store(to, f64x2.mul(v128.shuffle<f64>(x, y, 0, 2), scale));
  v128.store(to + row, f64x2.mul(v128.shuffle<f64>(x, y, 1, 3), scale));
}

@inline
function gatherPair(to: usize, first: usize, second: usize, middle: v128, scale: v128): void {
  v128.store(to, f64x2.mul(f64x2.sub(v128.load64_lane(second, v128.load64_zero(first), 1), middle), scale));
}

export function gather(out: usize, lanes: usize, size: usize, sources: usize, stride: usize, centre: usize, scales: usize): void {
  const row = lanes << 3;
  const step = stride << 3;
  for (let lane: usize = 0; lane < lanes; lane += 8) {
    const at = sources + (lane << 2);
    const p0 = <usize>load<u32>(at), p1 = <usize>load<u32>(at, 4), p2 = <usize>load<u32>(at, 8), p3 = <usize>load<u32>(at, 12);
    const p4 = <usize>load<u32>(at, 16), p5 = <usize>load<u32>(at, 20), p6 = <usize>load<u32>(at, 24), p7 = <usize>load<u32>(at, 28);
    const scale = scales + (lane << 3);
    const s0 = v128.load(scale), s1 = v128.load(scale, 16), s2 = v128.load(scale, 32), s3 = v128.load(scale, 48);
    let to = out + (lane << 3);
    let from: usize = 0;
    const end = centre + (size << 3);
    for (; stride == 1 && centre + from + 8 < end; from += 16) {
      const middle = v128.load(centre + from);
      gatherSquare(to, row, p0 + from, p1 + from, middle, s0);
      gatherSquare(to + 16, row, p2 + from, p3 + from, middle, s1);
      gatherSquare(to + 32, row, p4 + from, p5 + from, middle, s2);
      gatherSquare(to + 48, row, p6 + from, p7 + from, middle, s3);
      to += row << 1;
    }
    for (let c = centre + from; c < end; c += 8) {
      const middle = v128.load64_splat(c);
      gatherPair(to, p0 + from, p1 + from, middle, s0);
      gatherPair(to + 16, p2 + from, p3 + from, middle, s1);
      gatherPair(to + 32, p4 + from, p5 + from, middle, s2);
      gatherPair(to + 48, p6 + from, p7 + from, middle, s3);
      to += row;
      from += step;
    }
  }
}

@inline
function multiplyTwoRows(upper: usize, lower: usize, depth: usize, from: usize, fromRow: usize, to: usize, toRow: usize): void {
  // The lower row's last term comes first, because the upper row has a zero there.
  const corner = v128.load64_splat(lower + depth);
  const last = from + (depth >> 3) * fromRow;
  let b0 = f64x2.mul(corner, v128.load(last)), b1 = f64x2.mul(corner, v128.load(last, 16));
  let b2 = f64x2.mul(corner, v128.load(last, 32)), b3 = f64x2.mul(corner, v128.load(last, 48));
  let a0 = f64x2.splat(0), a1 = a0, a2 = a0, a3 = a0;
  let k: usize = 0;
  do {
    const s = v128.load64_splat(upper + k);
    const t = v128.load64_splat(lower + k);
    let x = v128.load(from);
    a0 = madd(s, x, a0); b0 = madd(t, x, b0);
    x = v128.load(from, 16);
    a1 = madd(s, x, a1); b1 = madd(t, x, b1);
    x = v128.load(from, 32);
    a2 = madd(s, x, a2); b2 = madd(t, x, b2);
    x = v128.load(from, 48);
    a3 = madd(s, x, a3); b3 = madd(t, x, b3);
    from += fromRow;
    k += 8;
  } while (k < depth);
  v128.store(to, a0); v128.store(to, a1, 16); v128.store(to, a2, 32); v128.store(to, a3, 48);
  to += toRow;
  v128.store(to, b0); v128.store(to, b1, 16); v128.store(to, b2, 32); v128.store(to, b3, 48);
}

export function multiplyTransposing(out: usize, factor: usize, batch: usize, rows: usize, cols: usize, lanes: usize): void {
  const cell = lanes << 3;
  const fromRow = cols * cell;
  const factorRow = rows << 3;
  for (let col: usize = 0; col < cols; col++) {
    for (let lane: usize = 0; lane < cell; lane += 64) {
      const from = batch + col * cell + lane;
      const to = out + col * rows * cell + lane;
      const odd = rows & 1;
      if (odd) {
        const s = v128.load64_splat(factor);
        for (let v: usize = 0; v < 64; v += 16) v128.store(to + v, f64x2.mul(s, v128.load(from + v)));
      }
      for (let i = odd; i < rows; i += 2) {
        const upper = factor + i * factorRow;
        multiplyTwoRows(upper, upper + factorRow, (i + 1) << 3, from, fromRow, to + i * cell, cell);
      }
    }
  }
}

export function mahalanobis(squares: usize, products: usize, batch: usize, lanes: usize, size: usize, direction: usize): void {
  const row = lanes << 3;
  for (let lane: usize = 0; lane < row; lane += 64) {
    let a0 = f64x2.splat(0), a1 = a0, a2 = a0, a3 = a0, b0 = a0, b1 = a0, b2 = a0, b3 = a0;
    let from = batch + lane;
    for (let d = direction, end = direction + (size << 3); d < end; d += 8) {
      const s = v128.load64_splat(d);
      let x = v128.load(from);
      a0 = madd(x, x, a0); b0 = madd(s, x, b0);
      x = v128.load(from, 16);
      a1 = madd(x, x, a1); b1 = madd(s, x, b1);
      x = v128.load(from, 32);
      a2 = madd(x, x, a2); b2 = madd(s, x, b2);
      x = v128.load(from, 48);
      a3 = madd(x, x, a3); b3 = madd(s, x, b3);
      from += row;
    }
    let to = squares + lane;
    v128.store(to, a0); v128.store(to, a1, 16); v128.store(to, a2, 32); v128.store(to, a3, 48);
    to = products + lane;
    v128.store(to, b0); v128.store(to, b1, 16); v128.store(to, b2, 32); v128.store(to, b3, 48);
  }
}

export function addWeightedSums(firstSums: usize, secondSums: usize, batch: usize, lanes: usize, size: usize, first: usize, second: usize): void {
  const row = lanes << 3;
  for (let e: usize = 0; e < size << 3; e += 8) {
    let a0 = f64x2.splat(0), a1 = a0, b0 = a0, b1 = a0;
    for (let lane: usize = 0; lane < row; lane += 32) {
      const x = v128.load(batch + lane);
      const y = v128.load(batch + lane, 16);
      a0 = madd(x, v128.load(first + lane), a0); a1 = madd(y, v128.load(first + lane, 16), a1);
      b0 = madd(x, v128.load(second + lane), b0); b1 = madd(y, v128.load(second + lane, 16), b1);
    }
    store<f64>(firstSums + e, load<f64>(firstSums + e) + sum(f64x2.add(a0, a1)));
    store<f64>(secondSums + e, load<f64>(secondSums + e) + sum(f64x2.add(b0, b1)));
    batch += row;
  }
}

export function removeOverlap(vector: usize, unit: usize, length: usize): void {
  const bytes = length << 3;
  let a0 = f64x2.splat(0), a1 = a0, a2 = a0, a3 = a0;
  for (let at: usize = 0; at < bytes; at += 64) {
    const x = vector + at, u = unit + at;
    a0 = madd(v128.load(x), v128.load(u), a0); a1 = madd(v128.load(x, 16), v128.load(u, 16), a1);
    a2 = madd(v128.load(x, 32), v128.load(u, 32), a2); a3 = madd(v128.load(x, 48), v128.load(u, 48), a3);
  }
  const overlap = f64x2.splat(-sum(f64x2.add(f64x2.add(a0, a1), f64x2.add(a2, a3))));
  for (let at: usize = 0; at < bytes; at += 16) v128.store(vector + at, madd(overlap, v128.load(unit + at), v128.load(vector + at)));
}
