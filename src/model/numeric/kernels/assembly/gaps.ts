// One item's missing cells. The blocks are too small and too ragged for vectors; what is gained here is the lack of bounds checks.
// The contracts are in ../kernels.ts.

@inline
function at(values: usize, index: usize): f64 {
  return load<f64>(values + (index << 3));
}

@inline
function place(places: usize, index: usize): usize {
  return <usize>load<u32>(places + (index << 2));
}

@inline
function dot(x: usize, y: usize, length: usize): f64 {
  const end = length << 3;
  let pair = f64x2.splat(0);
  let k: usize = 0;
  for (; k + 8 < end; k += 16) pair = f64x2.add(pair, f64x2.mul(v128.load(x + k), v128.load(y + k)));
  const total = f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
  return k < end ? total + load<f64>(x + k) * load<f64>(y + k) : total;
}

// Column by column, so that the sums of one column do not wait on each other.
export function factorBlock(out: usize, left: usize, rows: usize, right: usize, cols: usize, rowOf: usize, colOf: usize, count: usize): void {
  const line = count << 3;
  for (let h: usize = 0; h < count; h++) {
    const leftRow = left + ((place(rowOf, h) * rows) << 3);
    const rightRow = right + ((place(colOf, h) * cols) << 3);
    const own = out + h * line;
    const pivot = Math.sqrt(at(leftRow, place(rowOf, h)) * at(rightRow, place(colOf, h)) - dot(own, own, h));
    store<f64>(own + (h << 3), pivot);
    const inverse = 1 / pivot;
    for (let g = h + 1, row = own + line; g < count; g++, row += line)
      store<f64>(row + (h << 3), (at(leftRow, place(rowOf, g)) * at(rightRow, place(colOf, g)) - dot(row, own, h)) * inverse);
  }
}

export function invertFactored(out: usize, spare: usize, factor: usize, count: usize): void {
  const line = count << 3;
  // Row g of `spare` is column g of the factor's inverse, so that every sum runs along rows.
  for (let h: usize = 0; h < count; h++) {
    const inverse = 1 / at(factor, h * count + h);
    store<f64>(spare + h * line + (h << 3), inverse);
    for (let g: usize = 0; g < h; g++)
      store<f64>(spare + g * line + (h << 3), -inverse * dot(factor + h * line + (g << 3), spare + g * line + (g << 3), h - g));
  }
  for (let g: usize = 0; g < count; g++)
    for (let h: usize = 0; h <= g; h++)
      store<f64>(out + g * line + (h << 3), dot(spare + g * line + (g << 3), spare + h * line + (g << 3), count - g));
}

export function sandwichAt(out: usize, spare: usize, left: usize, transposed: usize, right: usize, rows: usize, cols: usize, rowOf: usize, colOf: usize, count: usize): void {
  for (let g: usize = 0; g < count; g++) {
    const row = place(rowOf, g);
    if (g == 0 || row != place(rowOf, g - 1))
      for (let j: usize = 0; j < cols; j++) store<f64>(spare + (j << 3), dot(left + ((row * rows) << 3), transposed + ((j * rows) << 3), rows));
    store<f64>(out + (g << 3), dot(right + ((place(colOf, g) * cols) << 3), spare, cols));
  }
}
