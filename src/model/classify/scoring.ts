import type { Evidence } from '../evaluation/calibration';
import { sumByClass } from '../mixture/class-scores';
import { logJoints } from '../mixture/densities';
import type { Mixture } from '../mixture/mixture';
import { argMax } from '../numeric/arrays';
import type { Engine } from '../numeric/kernels/engine';
import type { Stack } from '../numeric/stack';

/** What a model makes of each item, whatever its label. */
export interface Assessment extends Evidence {
  /** The likeliest component, and the log density there. */
  component: Int32Array;
  typicality: Float32Array;
}

export function assess(engine: Engine, mixture: Mixture, data: Stack): Assessment {
  const { components } = mixture;
  const joints = logJoints(engine, mixture, data);
  const component = new Int32Array(data.count).map((_, i) => argMax(joints, i * components.length, components.length));
  const typicality = Float32Array.from(component, (k, i) => joints[i * components.length + k] - Math.log(components[k].weight));
  return { mixture: sumByClass(mixture, joints), component, typicality };
}
