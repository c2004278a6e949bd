// The two simulations of Gallaugher and McNicholas, section 4.
import { range } from '../numeric/arrays';
import { createRandom, shuffled } from '../numeric/random';
import { type Stack, selectItems } from '../numeric/stack';
import type { FamilyName, Tail } from './families/family';
import type { Mixture } from './mixture';
import { componentSampler } from './sampling';

export type SimulationName = 'sim1' | 'sim2';
export type SkewedFamily = Exclude<FamilyName, 'normal'>;
export const SKEWED_FAMILIES: SkewedFamily[] = ['skew-t', 'gh', 'vg', 'nig'];

const parse = (rows: string): Float64Array => Float64Array.from(rows.split(/[ ;]+/), Number);

const SIGMA_1 = '1 .5 .1; .5 1 .5; .1 .5 1';
const SIGMA_2 = '1 .1 .1; .1 1 .1; .1 .1 1';
const PSI_1 = '1 .5 .5 .5; .5 1 0 0; .5 0 1 0; .5 0 0 1';
const PSI_2 = '1 0 0 0; 0 1 .5 .5; 0 .5 1 .2; 0 .5 .2 1';
const SHARED_SKEW = '1 1 -1; 1 .5 .5; 1 0 0; 1 0 0';

interface Design {
  rows: number;
  cols: number;
  /** M, A, Σ and Ψ of each component. */
  matrices: string[][];
  tails: Record<SkewedFamily, Tail[]>;
}

const DESIGNS: Record<SimulationName, Design> = {
  sim1: {
    rows: 3,
    cols: 4,
    matrices: [
      ['1 0 0 -1; 0 1 -1 0; -1 0 2 -1', '1 -1 0 1; 1 -1 0 1; 1 -1 0 1', SIGMA_1, PSI_1],
      ['3 4 2 4; 4 3 3 3; 3 4 2 4', '1 1 1 -1; 1 1 .5 -1; 1 1 0 -1', SIGMA_2, PSI_2],
    ],
    tails: {
      'skew-t': [{ nu: 4 }, { nu: 20 }],
      gh: [
        { lambda: 2, omega: 4 },
        { lambda: 2, omega: 2 },
      ],
      vg: [{ gamma: 7 }, { gamma: 14 }],
      nig: [{ gammaTilde: 0.5 }, { gammaTilde: 2 }],
    },
  },
  sim2: {
    rows: 4,
    cols: 3,
    matrices: [
      ['1 -1 0; 0 0 -1; 0 1 0; -1 0 -1', '1 -1 -1; 1 -.5 -1; 1 0 -1; 1 0 -1', PSI_1, SIGMA_1],
      ['-1 1 0; 0 0 1; 0 -1 0; 1 0 1', SHARED_SKEW, PSI_2, SIGMA_2],
      ['1 1 2; 1 2 0; 0 1 1; 0 1 0', SHARED_SKEW, PSI_2, SIGMA_1],
    ],
    tails: {
      'skew-t': [{ nu: 4 }, { nu: 8 }, { nu: 20 }],
      gh: [
        { lambda: 4, omega: 4 },
        { lambda: 0, omega: 2 },
        { lambda: -2, omega: 2 },
      ],
      vg: [{ gamma: 7 }, { gamma: 9 }, { gamma: 14 }],
      nig: [{ gammaTilde: 0.5 }, { gammaTilde: 1 }, { gammaTilde: 2 }],
    },
  },
};

export function trueMixture(name: SimulationName, family: SkewedFamily): Mixture {
  const { rows, cols, matrices, tails } = DESIGNS[name];
  const components = matrices.map((texts, classIndex) => {
    const [M, A, Sigma, Psi] = texts.map(parse);
    return { classIndex, weight: 1 / matrices.length, M, A, Sigma, Psi, tail: tails[family][classIndex] };
  });
  return { family, rows, cols, components, deltaFloor: 0 };
}

/** The paper gives no size for Simulation 1, so both use Simulation 2's 200 per component. */
export function simulate(
  name: SimulationName,
  family: SkewedFamily,
  seed: number,
  each = 200,
): { data: Stack; truth: Int32Array } {
  const mixture = trueMixture(name, family);
  const { rows, cols, components } = mixture;
  const random = createRandom(seed);
  const count = each * components.length;
  const values = new Float64Array(count * rows * cols);
  const samplers = components.map((component) => componentSampler(mixture, component, random));
  for (let i = 0; i < count; i++) values.set(samplers[Math.floor(i / each)](), i * rows * cols);
  const order = shuffled(range(count), random);
  return {
    data: selectItems({ count, rows, cols, values }, order),
    truth: Int32Array.from(order, (i) => Math.floor(i / each)),
  };
}
