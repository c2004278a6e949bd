// The matrices of every component side by side. Each parameter has one colour scale, so that they can be compared by eye.

import { Fragment, type ReactNode } from 'react';
import type { HeatScale } from '../../api/colours';
import { briefly, type Extent, extentOf, type HeatColumn, matricesFigure } from '../../api/figures/matrices';
import type { ComponentView } from '../../api/runs';
import type { FamilyName } from '../../model/mixture/families/family';
import { FAMILY_TITLES } from '../../model/mixture/families/titles';
import { range } from '../../model/numeric/arrays';
import { Card, Swatch } from '../parts/controls';
import { SaveFigure } from '../parts/Drawing';
import { HeatMap } from '../parts/HeatMap';
import { ClassName } from '../workspace/ClassName';
import { type Look, useWorkspace } from '../workspace/context';

interface MixtureView {
  family: FamilyName;
  components: ComponentView[];
}

type Name = 'M' | 'mean' | 'A' | 'Sigma' | 'Psi';

const WORDS: Record<Name, [title: string, meaning: string]> = {
  M: [
    'Location M',
    'is where the group is anchored. With skewness it is not the average, which is the mean.',
  ],
  mean: [
    'Mean',
    'is the group’s average: M, moved along A. It does not exist when the tails are very heavy.',
  ],
  A: [
    'Skewness A',
    'is the direction in which items stray from M. Red values stray upwards, and blue ones downwards.',
  ],
  Sigma: ['Row scale Σ', 'shows how the rows vary together. Its diagonal is each row’s own spread.'],
  Psi: ['Column scale Ψ', 'shows the same for the columns. Only the product of Σ and Ψ has units.'],
};

const KEY = [range(64)];

function columnsOf({ family, components }: MixtureView, values: HeatScale): (HeatColumn & { name: Name })[] {
  const matricesOf = (name: Name): HeatColumn['matrices'] =>
    components.map(({ matrices }) => matrices?.[name] ?? null);
  const extent = (scale: HeatScale, ...names: Name[]): Extent =>
    extentOf(
      names.flatMap(matricesOf).filter((each) => each !== null),
      scale,
    );
  const names: Name[] = family === 'normal' ? ['M', 'Sigma', 'Psi'] : ['M', 'mean', 'A', 'Sigma', 'Psi'];
  return names
    .filter((name) => matricesOf(name).some(Boolean))
    .map((name) => {
      const isLevel = name === 'M' || name === 'mean';
      const scale = isLevel ? values : 'diverging';
      return {
        name,
        title: WORDS[name][0],
        scale,
        matrices: matricesOf(name),
        extent: isLevel ? extent(scale, 'M', 'mean') : extent(scale, name),
      };
    });
}

export function Parameters({
  mixture,
  lookOf,
}: {
  mixture: MixtureView;
  lookOf(component: ComponentView): Look;
}): ReactNode {
  const columns = columnsOf(mixture, useWorkspace().project.hasImages ? 'grey' : 'sequential');
  const looks = mixture.components.map(lookOf);
  const title = `${FAMILY_TITLES[mixture.family]} mixture`;
  return (
    <Card
      title="Parameters"
      tools={
        <SaveFigure
          name="the parameters"
          draw={() =>
            matricesFigure(
              title,
              looks.map(({ name }) => name),
              columns,
            )
          }
        />
      }
    >
      <div
        className="parameter-table"
        style={{
          gridTemplateColumns: `minmax(48px, max-content) repeat(${columns.length}, minmax(0, 128px))`,
        }}
      >
        <span />
        {columns.map((column) => (
          <small key={column.name}>{column.title}</small>
        ))}
        {mixture.components.map((component, k) => (
          <Fragment key={`${component.group} ${component.weight}`}>
            <b className="row">
              <Swatch colour={looks[k].colour} />
              <ClassName name={looks[k].name} />
            </b>
            {columns.map(({ name, title: label, scale, extent, matrices: { [k]: matrix } }) =>
              matrix ? (
                <HeatMap key={name} extent={extent ?? undefined} {...{ matrix, scale, label }} />
              ) : (
                <small key={name}>None</small>
              ),
            )}
          </Fragment>
        ))}
        <span />
        {columns.map(({ name, title: label, scale, extent }) => (
          <div key={name} className="colour-key">
            <HeatMap
              matrix={KEY}
              scale={scale}
              extent={[0, KEY[0].length - 1]}
              label={`Colour key of ${label}`}
            />
            <small>{extent ? briefly(extent[0]) : 'low'}</small>
            <small>{extent ? briefly(extent[1]) : 'high'}</small>
          </div>
        ))}
      </div>
      <ul className="quiet parameter-meanings">
        {columns.map(({ name }) => (
          <li key={name}>
            <b>{WORDS[name][0]}</b>{' '}
            {name === 'M' && mixture.family === 'normal' ? 'is the group’s average.' : WORDS[name][1]}
          </li>
        ))}
      </ul>
    </Card>
  );
}
