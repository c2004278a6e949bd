export { addWeightedSums, gather, mahalanobis, multiplyTransposing, removeOverlap } from './lanes';
export { addStripResponses, clear, mixRows, poolBands, rootAndNormalise, strongest } from './patches';
export { addScatter } from './scatter';
export { chebyshev, logarithms } from './series';
export { addProduct, gaussians } from './single';
export { substitute } from './triangular';
export { factorBlock, invertFactored, sandwichAt } from './gaps';
