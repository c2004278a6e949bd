// The matrices of every component side by side.

import { Fragment, type ReactNode, useState } from 'react';
import { briefly, extentOf, extentText, matricesFigure } from '../../api/figures/matrices';
import type { ComponentView } from '../../api/runs';
import { FAMILY_TITLES } from '../../model/mixture/families/titles';
import { range } from '../../model/numeric/arrays';
import { Card, Segmented, Swatch } from '../parts/controls';
import { SaveFigure } from '../parts/Drawing';
import { HeatMap } from '../parts/HeatMap';
import { ClassName } from '../workspace/ClassName';
import { type Look, useWorkspace } from '../workspace/context';
import {
  type MixtureView,
  type ParameterColumn,
  type ParameterName,
  parameterColumns,
} from './parameter-columns';

const MEANINGS: Record<ParameterName, string> = {
  mean: 'is the group’s average: M, moved along A. It does not exist when the tails are very heavy.',
  M: 'is where the group is anchored. With skewness it is not the average, which is the mean.',
  A: 'is the direction in which items stray from M. Red values stray upwards, and blue ones downwards.',
  Sigma: 'shows how the rows vary together. Its diagonal is each row’s own spread.',
  Psi: 'shows the same for the columns. Only the product of Σ and Ψ has units.',
};

const KEY = [range(64)];

const MOST_NAMES = 20;

const listed = (names: string[]): string =>
  (names.length > MOST_NAMES ? [...names.slice(0, MOST_NAMES - 2), '…', names.at(-1)] : names).join(', ');

/** Component `k`'s matrix. One that has a scale of its own says what the ends of that are. */
function Cell({ column, k }: { column: ParameterColumn; k: number }): ReactNode {
  const { title: label, scale, extent } = column;
  const matrix = column.matrices[k];
  if (!matrix) return <small>None</small>;
  if (extent) return <HeatMap {...{ matrix, scale, extent, label }} />;
  return (
    <figure>
      <HeatMap {...{ matrix, scale, label }} />
      <small>{extentText(extentOf([matrix], scale))}</small>
    </figure>
  );
}

export function Parameters({
  mixture,
  lookOf,
}: {
  mixture: MixtureView;
  lookOf(component: ComponentView): Look;
}): ReactNode {
  const [chosen, choose] = useState<'estimates' | 'errors'>('estimates');
  const hasErrors = mixture.components.some(({ errors }) => errors);
  const shown = hasErrors ? chosen : 'estimates';
  const columns = parameterColumns(mixture, useWorkspace().project.hasImages ? 'grey' : 'sequential', shown);
  const names = mixture.components[0]?.matrices?.names;
  const looks = mixture.components.map(lookOf);
  const title = `${FAMILY_TITLES[mixture.family]} mixture${shown === 'errors' ? ', standard errors' : ''}`;
  return (
    <Card
      title="Parameters"
      tools={
        <>
          {hasErrors && (
            <Segmented
              label="Figures shown"
              value={shown}
              options={[
                ['estimates', 'Estimates'],
                ['errors', 'Standard errors'],
              ]}
              onChange={choose}
            />
          )}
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
        </>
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
            {columns.map((column) => (
              <Cell key={column.name} column={column} k={k} />
            ))}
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
        {names && (
          <li>
            <b>Rows,</b> from the top: {listed(names.rows)}. <b>Columns,</b> from the left:{' '}
            {listed(names.columns)}.
          </li>
        )}
        {columns.map(({ name, title: label }) => (
          <li key={name}>
            <b>{label}</b>{' '}
            {name === 'M' && mixture.family === 'normal' ? 'is the group’s average.' : MEANINGS[name]}
          </li>
        ))}
      </ul>
      {columns.some(({ extent }) => !extent) && (
        <small>Matrices that differ too much in size to share colours have their own range below them.</small>
      )}
    </Card>
  );
}
