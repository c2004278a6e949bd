// Outlines: which way the edges run in each part of the image.
import { type Extractor, onHeap } from './extractor';
import { describeGradients, gradientsWidth } from './gradients';

export const shape: Extractor<object> = {
  learn: () => ({}),
  describe: (engine, { small }) => describeGradients(engine, onHeap(engine, small)),
  width: (_learned, channels) => gradientsWidth(channels),
};
