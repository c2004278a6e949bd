export { addWeightedSums, gather, mahalanobis, multiplyTransposing } from './lanes';
export { addScatter } from './scatter';
export { chebyshev, logarithms } from './series';
export { addProduct, gaussians, rectifyBothWays } from './single';
export { substitute } from './triangular';
export { factorBlock, invertFactored, sandwichAt } from './gaps';
