// The parts of models that a fit process keeps. One image needs several in turn, and each is megabytes to send again.

import type { AutoModel } from '../../../model/classify/automatic';
import type { BuiltInFeatures } from '../../../model/features/built-in';
import type { PretrainedFeatures } from '../../../model/features/pretrained-sets';
import type { Mixture } from '../../../model/mixture/mixture';

export type ModelPart = BuiltInFeatures | PretrainedFeatures | AutoModel | Mixture;

/** Enough for a model of a dozen questions. Past it, the part that was used longest ago is dropped. */
const MOST_KEPT = 16;

export class KeptParts {
  private readonly parts = new Map<string, ModelPart>();
  private wanted?: ModelPart;

  /** Makes it the part that the next task works with, if it is here. */
  choose(key: string): boolean {
    const part = this.parts.get(key);
    if (part) this.keep(key, part);
    return part !== undefined;
  }

  keep(key: string, part: ModelPart): void {
    this.parts.delete(key);
    this.parts.set(key, part);
    this.wanted = part;
    const [oldest] = this.parts.keys();
    if (this.parts.size > MOST_KEPT) this.parts.delete(oldest);
  }

  chosen<Part extends ModelPart>(): Part {
    return this.wanted as Part;
  }
}
