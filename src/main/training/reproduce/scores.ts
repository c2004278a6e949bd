import { ariOf, crossTable } from '../../../model/evaluation/metrics';
import { mean, sum } from '../../../model/numeric/arrays';

export interface Estimate {
  mean: number;
  sd: number;
}

export function estimate(values: number[]): Estimate {
  const middle = mean(values);
  return {
    mean: middle,
    sd: Math.sqrt(sum(values.map((value) => (value - middle) ** 2)) / Math.max(1, values.length - 1)),
  };
}

export const withSd = ({ mean, sd }: Estimate): string => `${mean.toFixed(3)} (${sd.toFixed(3)})`;

export const measureAri = (actual: Int32Array, predicted: Int32Array): number =>
  ariOf(crossTable(actual, predicted, 1 + Math.max(...actual), 1 + Math.max(...predicted)));
