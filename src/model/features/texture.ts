// Texture: how often learned patches appear anywhere in the image, at its full size and at half of it.
import { joinColumns } from '../numeric/dense';
import { type Extractor, onHeap } from './extractor';
import { halved } from './images';
import { describePatches } from './patch-responses';
import { type Dictionary, learnDictionary, patchesWidth } from './patches';

/** The strides give the two scales the same number of patches. */
const FINE = { atoms: 64, cells: 1, stride: 2 };
const COARSE = { atoms: 64, cells: 1, stride: 1 };

export const texture: Extractor<{ fineTexture: Dictionary; coarseTexture: Dictionary }> = {
  learn: (engine, { large }, random) => ({
    fineTexture: learnDictionary(engine, large, FINE, random),
    coarseTexture: learnDictionary(engine, halved(large), COARSE, random),
  }),
  describe: (engine, { large }, { fineTexture, coarseTexture }) =>
    joinColumns([
      describePatches(engine, onHeap(engine, large), fineTexture),
      describePatches(engine, onHeap(engine, halved(large)), coarseTexture),
    ]),
  width: ({ fineTexture, coarseTexture }) => patchesWidth(fineTexture) + patchesWidth(coarseTexture),
};
