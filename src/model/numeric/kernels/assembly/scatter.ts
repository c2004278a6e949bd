// Y·Y′ in register tiles. The contract is in ../kernels.ts.
import { madd64 as madd, sum64 as sum } from './arithmetic';

@inline
function addCell(out: usize, order: usize, i: usize, j: usize, value: v128): void {
  if (j <= i) {
    const at = out + ((i * order + j) << 3);
    store<f64>(at, load<f64>(at) + sum(value));
  }
}

@inline
function addDiagonalTile(out: usize, order: usize, i: usize, x0: usize, row: usize): void {
  const x1 = x0 + row, x2 = x1 + row;
  let a0 = f64x2.splat(0), b0 = a0, b1 = a0, c0 = a0, c1 = a0, c2 = a0;
  let k: usize = 0;
  do {
    const u = v128.load(x0 + k), v = v128.load(x1 + k), w = v128.load(x2 + k);
    a0 = madd(u, u, a0); b0 = madd(v, u, b0); b1 = madd(v, v, b1);
    c0 = madd(w, u, c0); c1 = madd(w, v, c1); c2 = madd(w, w, c2);
    k += 16;
  } while (k < row);
  addCell(out, order, i, i, a0); addCell(out, order, i + 1, i, b0); addCell(out, order, i + 1, i + 1, b1);
  addCell(out, order, i + 2, i, c0); addCell(out, order, i + 2, i + 1, c1); addCell(out, order, i + 2, i + 2, c2);
}

@inline
function addTile(out: usize, order: usize, i: usize, j: usize, x0: usize, y0: usize, row: usize): void {
  const x1 = x0 + row, x2 = x1 + row, y1 = y0 + row, y2 = y1 + row;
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

/** One row against five. Past the diagonal it repeats row i, and addCell drops those results. */
@inline
function addStrip(out: usize, order: usize, i: usize, j: usize, batch: usize, row: usize): void {
  const x0 = batch + i * row, y0 = batch + j * row;
  const y1 = min(y0 + row, x0), y2 = min(y1 + row, x0), y3 = min(y2 + row, x0), y4 = min(y3 + row, x0);
  let a0 = f64x2.splat(0), a1 = a0, a2 = a0, a3 = a0, a4 = a0;
  let k: usize = 0;
  do {
    const x = v128.load(x0 + k);
    a0 = madd(x, v128.load(y0 + k), a0); a1 = madd(x, v128.load(y1 + k), a1); a2 = madd(x, v128.load(y2 + k), a2);
    a3 = madd(x, v128.load(y3 + k), a3); a4 = madd(x, v128.load(y4 + k), a4);
    k += 16;
  } while (k < row);
  addCell(out, order, i, j, a0); addCell(out, order, i, j + 1, a1); addCell(out, order, i, j + 2, a2);
  addCell(out, order, i, j + 3, a3); addCell(out, order, i, j + 4, a4);
}

export function addScatter(out: usize, batch: usize, order: usize, length: usize): void {
  const row = length << 3;
  let i: usize = 0;
  for (; i + 3 <= order; i += 3) {
    for (let j: usize = 0; j < i; j += 3) addTile(out, order, i, j, batch + i * row, batch + j * row, row);
    addDiagonalTile(out, order, i, batch + i * row, row);
  }
  for (; i < order; i++) for (let j: usize = 0; j <= i; j += 5) addStrip(out, order, i, j, batch, row);
}
