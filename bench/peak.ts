// The most that WebAssembly SIMD can do on one core here: multiply-adds on registers, with nothing to load.
const CHAINS = 12;

export async function peakFlops(lanes: 'f64x2' | 'f32x4'): Promise<number> {
  const { default: asc } = await import('assemblyscript/asc');
  const names = Array.from({ length: CHAINS }, (_, i) => `a${i}`);
  const source = `export function spin(turns: i32, seed: f32): f64 {
    const x = ${lanes}.splat(seed);
    ${names.map((name, i) => `let ${name} = ${lanes}.splat(seed + ${i});`).join(' ')}
    do { ${names.map((name) => `${name} = ${lanes}.relaxed_madd(x, x, ${name});`).join(' ')} } while (--turns);
    return ${names.map((name) => `${lanes}.extract_lane(${name}, 0)`).join(' + ')};
  }`;
  const { binary } = await asc.compileString(source, {
    enable: ['simd', 'relaxed-simd'],
    optimizeLevel: 3,
    runtime: 'stub',
  });
  const spin = new WebAssembly.Instance(new WebAssembly.Module(binary as Uint8Array<ArrayBuffer>)).exports
    .spin as (turns: number, seed: number) => number;
  return bestRate(1e6 * CHAINS * (lanes === 'f64x2' ? 4 : 8), () => spin(1e6, 0.5));
}

/** The best of many short timings, which is the least disturbed. */
export function bestRate(flops: number, work: () => unknown): number {
  let best = Infinity;
  for (const end = performance.now() + 600; performance.now() < end; ) {
    const began = performance.now();
    work();
    best = Math.min(best, performance.now() - began);
  }
  return (1000 * flops) / best;
}
