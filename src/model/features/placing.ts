// Images as points, for the tools that compare them.
import { type Dense, joinColumns } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import {
  type Described,
  everySet,
  featureSet,
  hasSet,
  isBuiltIn,
  joinedSets,
  pretrainedSetsOf,
  type WantedSet,
} from './feature-sets';

export interface Placing {
  /** The natural set stands in for one that is left out, or that the images do not have. */
  featureSet?: WantedSet;
  /** As a mixture sees images, which is the default; as clustering does; as a person compares them; or with all that is known. */
  kind?: 'narrow' | 'smoothed' | 'likeness' | 'full';
}

export function placeImages(
  engine: Engine,
  described: Described,
  { featureSet: wanted, kind }: Placing,
): Dense {
  if (kind === 'full') return joinedSets(engine, described, everySet(described));
  const features = featureSet(engine, described, wanted && hasSet(described, wanted) ? wanted : undefined);
  // The set that best parts the classes may ignore most of what makes two images alike.
  if (kind === 'likeness' && !isBuiltIn(features.name))
    return joinColumns(
      pretrainedSetsOf(described).map((each) =>
        featureSet(engine, described, each).narrow(features.dimensions),
      ),
    );
  return (kind === 'smoothed' && features.smoothed?.()) || features.narrow(features.dimensions);
}
