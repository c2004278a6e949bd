export { addWeightedSums, gather, mahalanobis, multiplyTransposing } from './lanes';
export { addScatter } from './scatter';
export { addProduct, rectifyBothWays } from './single';
