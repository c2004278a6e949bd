// An image as each recipe is shown it in Skewmix.

import type { MatrixRecipe } from '../../formats/model-file/model-file';
import type { NetworkRecord } from '../../formats/model-file/pretrained-schema';
import { MAX_COPY_SIDE, REGION_COPY_SIDE } from '../../formats/working-copy';
import { once } from './once';
import { jittered } from './paper-noise';
import { CUBIC, LANCZOS, pointSampled, stretched } from './resampling';
import type { Value } from './value';
import { workingCopyOf } from './working-copy';

interface Views {
  /** Rows × cols × RGB. */
  forNetwork(network: Pick<NetworkRecord, 'rows' | 'cols' | 'input'>): Value;
  /** A vector of the matrix's cells. */
  asMatrix(recipe: MatrixRecipe): Value;
}

/** Luma's weights, in thousandths. Their sum is a whole number, so it rounds as it should. */
const LUMA = [299, 587, 114];

export function viewsOf(image: Value, isRegion: boolean): Views {
  const copyWithin = once((side: number) => workingCopyOf(image, side));
  const copy = (): Value => copyWithin(isRegion ? REGION_COPY_SIDE : MAX_COPY_SIDE);
  return {
    forNetwork: once(
      (network) =>
        network.input === 'copies'
          ? stretched(copy(), network, LANCZOS)
          : stretched(isRegion ? copy() : image, network, CUBIC),
      ({ rows, cols, input }) => `${rows} ${cols} ${input}`,
    ),
    asMatrix(recipe) {
      const { size, resample } = recipe;
      const cells = size.rows * size.cols;
      const grey = copy()
        .dot(image.floats(LUMA, [3, 1]))
        .over(1000)
        .rounded();
      const small = resample === 'point' ? pointSampled(grey, size) : stretched(grey, size, LANCZOS);
      return recipe.name === 'paper' ? jittered(small.reshaped(cells), cells, recipe) : small.reshaped(cells);
    },
  };
}
