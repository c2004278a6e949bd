// A batch holds many matrices side by side: element e of matrix l is at e * lanes + l, and lanes is a
// multiple of 8. Vectors then run across matrices, so no matrix shape has a ragged edge.
// The contracts are in ../kernels.ts. Inside these functions, strides and offsets are in bytes.
import { madd64 as madd, sum64 as sum } from './arithmetic';

export function gather(out: usize, lanes: usize, size: usize, sources: usize, stride: usize, centre: usize, scales: usize): void {
  const row = lanes << 3;
  const step = stride << 3;
  for (let lane: usize = 0; lane < lanes; lane += 4) {
    const at = sources + (lane << 2);
    const p0 = <usize>load<u32>(at);
    const p1 = <usize>load<u32>(at, 4);
    const p2 = <usize>load<u32>(at, 8);
    const p3 = <usize>load<u32>(at, 12);
    const s0 = v128.load(scales + (lane << 3));
    const s1 = v128.load(scales + (lane << 3), 16);
    let to = out + (lane << 3);
    let from: usize = 0;
    for (let c = centre, end = centre + (size << 3); c < end; c += 8) {
      const middle = v128.load64_splat(c);
      const low = v128.load64_lane(p1 + from, v128.load64_zero(p0 + from), 1);
      const high = v128.load64_lane(p3 + from, v128.load64_zero(p2 + from), 1);
      v128.store(to, f64x2.mul(f64x2.sub(low, middle), s0));
      v128.store(to, f64x2.mul(f64x2.sub(high, middle), s1), 16);
      to += row;
      from += step;
    }
  }
}

@inline
function multiplyTwoRows(upper: usize, lower: usize, depth: usize, from: usize, fromRow: usize, to: usize, toRow: usize): void {
  let a0 = f64x2.splat(0), a1 = a0, a2 = a0, a3 = a0, b0 = a0, b1 = a0, b2 = a0, b3 = a0;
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
        multiplyTwoRows(upper, upper + factorRow, (i + 2) << 3, from, fromRow, to + i * cell, cell);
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

@inline
function addCell(out: usize, order: usize, i: usize, j: usize, value: v128): void {
  if (i < order && j <= i) {
    const at = out + ((i * order + j) << 3);
    store<f64>(at, load<f64>(at) + sum(value));
  }
}

export function addScatter(out: usize, batch: usize, order: usize, length: usize): void {
  const row = length << 3;
  const last = order - 1;
  for (let i: usize = 0; i < order; i += 3) {
    // A tile that overhangs repeats the last row, and addCell drops those results.
    const x0 = batch + i * row, x1 = batch + min(i + 1, last) * row, x2 = batch + min(i + 2, last) * row;
    for (let j: usize = 0; j <= i; j += 3) {
      const y0 = batch + j * row, y1 = batch + min(j + 1, last) * row, y2 = batch + min(j + 2, last) * row;
      let a0 = f64x2.splat(0), a1 = a0, a2 = a0, b0 = a0, b1 = a0, b2 = a0, c0 = a0, c1 = a0, c2 = a0;
      let k: usize = 0;
      do {
        const u = v128.load(y0 + k), v = v128.load(y1 + k), w = v128.load(y2 + k);
        let x = v128.load(x0 + k);
        a0 = madd(x, u, a0); a1 = madd(x, v, a1); a2 = madd(x, w, a2);
        x = v128.load(x1 + k);
        b0 = madd(x, u, b0); b1 = madd(x, v, b1); b2 = madd(x, w, b2);
        x = v128.load(x2 + k);
        c0 = madd(x, u, c0); c1 = madd(x, v, c1); c2 = madd(x, w, c2);
        k += 16;
      } while (k < row);
      addCell(out, order, i, j, a0); addCell(out, order, i, j + 1, a1); addCell(out, order, i, j + 2, a2);
      addCell(out, order, i + 1, j, b0); addCell(out, order, i + 1, j + 1, b1); addCell(out, order, i + 1, j + 2, b2);
      addCell(out, order, i + 2, j, c0); addCell(out, order, i + 2, j + 1, c1); addCell(out, order, i + 2, j + 2, c2);
    }
  }
}
