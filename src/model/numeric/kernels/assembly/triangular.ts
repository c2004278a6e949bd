// The contract is in ../kernels.ts.
import { madd64 as madd } from './arithmetic';

@inline
function finish(at: usize, known: v128, pivot: v128): void {
  v128.store(at, f64x2.div(f64x2.sub(v128.load(at), known), pivot));
}

export function substitute(batch: usize, lower: usize, order: usize, stride: usize): void {
  for (let i: usize = 0; i < order; i++) {
    let a0 = f64x2.splat(0), a1 = a0, a2 = a0, a3 = a0, a4 = a0, a5 = a0, a6 = a0, a7 = a0;
    let factor = lower + ((i * stride) << 3);
    const to = batch + (i << 7);
    for (let from = batch; from < to; from += 128) {
      const s = v128.load64_splat(factor);
      a0 = madd(s, v128.load(from), a0); a1 = madd(s, v128.load(from, 16), a1);
      a2 = madd(s, v128.load(from, 32), a2); a3 = madd(s, v128.load(from, 48), a3);
      a4 = madd(s, v128.load(from, 64), a4); a5 = madd(s, v128.load(from, 80), a5);
      a6 = madd(s, v128.load(from, 96), a6); a7 = madd(s, v128.load(from, 112), a7);
      factor += 8;
    }
    const pivot = v128.load64_splat(factor);
    finish(to, a0, pivot); finish(to + 16, a1, pivot); finish(to + 32, a2, pivot); finish(to + 48, a3, pivot);
    finish(to + 64, a4, pivot); finish(to + 80, a5, pivot); finish(to + 96, a6, pivot); finish(to + 112, a7, pivot);
  }
}
