import { argMax } from '../numeric/arrays';
import type { Engine } from '../numeric/kernels/engine';
import type { Stack } from '../numeric/stack';
import { logJoints } from './densities';
import { classCount, type Mixture } from './mixture';

/** A number for each item and class: `values` is items × classes. */
export interface ClassScores {
  classes: number;
  values: Float64Array;
}

/** log(π·f) summed over each class's components. `joints` is items × components. */
export function sumByClass(mixture: Mixture, joints: Float64Array): ClassScores {
  const { components } = mixture;
  const classes = classCount(mixture);
  const count = joints.length / components.length;
  const values = new Float64Array(count * classes).fill(-Infinity);
  for (let i = 0; i < count; i++) {
    for (let k = 0; k < components.length; k++) {
      const at = i * classes + components[k].classIndex;
      const joint = joints[i * components.length + k];
      values[at] =
        values[at] === -Infinity
          ? joint
          : Math.max(values[at], joint) + Math.log1p(Math.exp(-Math.abs(values[at] - joint)));
    }
  }
  return { classes, values };
}

export const classScores = (engine: Engine, mixture: Mixture, data: Stack): ClassScores =>
  sumByClass(mixture, logJoints(engine, mixture, data));

export const addScores = ({ classes, values }: ClassScores, other: ClassScores, weight = 1): ClassScores => ({
  classes,
  values: values.map((value, at) => value + weight * other.values[at]),
});

export const bestClasses = ({ classes, values }: ClassScores): Int32Array =>
  new Int32Array(values.length / classes).map((_, i) => argMax(values, i * classes, classes));

/** Log scores to probabilities. */
export function softmax({ classes, values }: ClassScores): ClassScores {
  const out = new Float64Array(values.length);
  for (let start = 0; start < values.length; start += classes) {
    let top = -Infinity;
    let total = 0;
    for (let c = start; c < start + classes; c++) if (values[c] > top) top = values[c];
    for (let c = start; c < start + classes; c++) {
      out[c] = Math.exp(values[c] - top);
      total += out[c];
    }
    for (let c = start; c < start + classes; c++) out[c] /= total;
  }
  return { classes, values: out };
}

/** z, from `joints`, both items × components. A label (a class per item, or −1) holds z to its class's components. */
export function responsibilities(
  { components }: Mixture,
  joints: Float64Array,
  labels: Int32Array,
): Float64Array {
  const width = components.length;
  const allowed = joints.map((joint, at) => {
    const label = labels[Math.floor(at / width)];
    return label < 0 || label === components[at % width].classIndex ? joint : -Infinity;
  });
  return softmax({ classes: width, values: allowed }).values;
}
