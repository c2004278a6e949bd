// What the Bessel functions of a batch need. The contracts are in ../kernels.ts.
import { madd64 as madd } from './arithmetic';

const ONE_BITS: i64 = 0x3ff0000000000000;
const ROOT_HALF_BITS: i64 = 0x3fe6a09e667f3bcd;
const FRACTION_BITS: i64 = 0x000fffffffffffff;
const TWO_TO_52: f64 = 4503599627370496.0;

// With x = 2^e·m, m within a factor √2 of 1, and f = (m − 1)/(m + 1): log x = e·log 2 + 2·(f + f³/3 + f⁵/5 + …).
export function logarithms(values: usize, count: usize): void {
  const one = f64x2.splat(1);
  for (let at = values, end = values + (count << 3); at < end; at += 16) {
    const x = v128.load(at);
    const bits = i64x2.add(x, i64x2.splat(ONE_BITS - ROOT_HALF_BITS));
    const e = f64x2.sub(v128.or(i64x2.shr_u(bits, 52), f64x2.splat(TWO_TO_52)), f64x2.splat(TWO_TO_52 + 1023));
    const m = i64x2.add(v128.and(bits, i64x2.splat(FRACTION_BITS)), i64x2.splat(ROOT_HALF_BITS));
    const f = f64x2.div(f64x2.sub(m, one), f64x2.add(m, one));
    const square = f64x2.mul(f, f);
    let series = madd(square, f64x2.splat(2.0 / 19), f64x2.splat(2.0 / 17));
    series = madd(square, series, f64x2.splat(2.0 / 15));
    series = madd(square, series, f64x2.splat(2.0 / 13));
    series = madd(square, series, f64x2.splat(2.0 / 11));
    series = madd(square, series, f64x2.splat(2.0 / 9));
    series = madd(square, series, f64x2.splat(2.0 / 7));
    series = madd(square, series, f64x2.splat(2.0 / 5));
    series = madd(square, series, f64x2.splat(2.0 / 3));
    series = madd(square, series, f64x2.splat(2));
    // x − x is zero, or NaN where x is not finite.
    v128.store(at, madd(e, f64x2.splat(Math.LN2), madd(f, series, f64x2.sub(x, x))));
  }
}

// Clenshaw's recurrence, two degrees a turn.
export function chebyshev(out: usize, sources: usize, points: usize, count: usize, terms: usize): void {
  for (let i: usize = 0; i < count; i++) {
    const first = <usize>load<u32>(sources + (i << 2));
    const t = v128.load64_splat(points + (i << 3));
    const twice = f64x2.add(t, t);
    let even0 = f64x2.splat(0), even1 = even0, odd0 = even0, odd1 = even0;
    let at = first + (terms << 5);
    do {
      at -= 64;
      odd0 = madd(twice, even0, f64x2.sub(v128.load(at, 32), odd0));
      odd1 = madd(twice, even1, f64x2.sub(v128.load(at, 48), odd1));
      even0 = madd(twice, odd0, f64x2.sub(v128.load(at), even0));
      even1 = madd(twice, odd1, f64x2.sub(v128.load(at, 16), even1));
    } while (at > first);
    v128.store(out + (i << 5), f64x2.sub(even0, f64x2.mul(t, odd0)));
    v128.store(out + (i << 5), f64x2.sub(even1, f64x2.mul(t, odd1)), 16);
  }
}
