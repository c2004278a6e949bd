export { addScatter, addWeightedSums, gather, mahalanobis, multiplyTransposing } from './lanes';
export { addProduct, rectifyBothWays } from './single';
