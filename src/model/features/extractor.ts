import type { Dense } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import type { Random } from '../numeric/random';
import type { Images } from './images';

/** The two sizes at which the built-in extractors see a working copy: layout at the small one, and texture at the large. */
export interface Sizes<Each> {
  small: Each;
  large: Each;
}

/** Turns each image into a long row of numbers. `Learned` is what it takes from a collection, and goes into model files. */
export interface Extractor<Learned> {
  learn(engine: Engine, sample: Sizes<Images>, random: Random): Learned;
  /** Images × `width`. The result may be on the heap. */
  describe(engine: Engine, images: Sizes<Images>, learned: Learned): Dense;
  width(learned: Learned, channels: number): number;
}

export function onHeap({ heap }: Engine, images: Images): Images {
  const data = heap.u8(images.data.length);
  data.set(images.data);
  return { ...images, data };
}
