export { addWeightedSums, gather, mahalanobis, multiplyTransposing } from './lanes';
export { addScatter } from './scatter';
export { chebyshev, logarithms } from './series';
export { addProduct, rectifyBothWays } from './single';
