// Scale structures in an analyst's words.
import { findScale, type Side, type SideScale } from '../model/mixture/scales/names';
import { counted } from './wording';

function scaleTitle(side: Side, { structure, rank, freesVolume }: SideScale): string {
  if (structure.rank) return counted(rank, structure.rank.noun);
  return side === 'rowScale' && !freesVolume ? `${structure.title}, equal volume` : structure.title;
}

/** Such as "Diagonal (VVI)" or "3 factors". */
export function describeScale(side: Side, name: string): string {
  const scale = findScale(side, name);
  if (!scale) return name;
  return scale.structure.rank ? scaleTitle(side, scale) : `${scaleTitle(side, scale)} (${name})`;
}
