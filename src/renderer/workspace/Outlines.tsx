import { memo, type ReactNode } from 'react';
import type { ShownRegion } from '../../api/regions';
import { groupBy } from '../../model/numeric/arrays';
import { cornersOf, type Outline } from '../../model/regions/outlines';

export const pathOf = (outlines: Outline[]): string =>
  outlines.map((outline) => `M${outline.join(' ')}Z`).join('');

export const outlineOf = ({ box, outline }: ShownRegion): Outline => outline ?? cornersOf(box);

export interface ColouredRegion extends ShownRegion {
  name: string;
  colour: string;
}

/** One path for each class, so that thousands of regions are a handful of shapes. A prediction is fainter than an answer. */
export const Outlines = memo(
  ({ regions }: { regions: ColouredRegion[] }): ReactNode =>
    [
      ...groupBy(
        regions,
        ({ colour, outline, classId }) =>
          `${outline ? 'object' : 'patch'} ${classId === null ? 'predicted' : 'given'} ${colour}`,
      ),
    ].map(([key, own]) => (
      <path
        key={key}
        className={key.split(' ', 2).join(' ')}
        color={own[0].colour}
        d={pathOf(own.map(outlineOf))}
      />
    )),
);
