import { type ReactNode, useState } from 'react';
import type { CurrentRun } from '../../api/runs';
import { tailEdge } from '../../model/mixture/families/edges';
import { groupBy, range } from '../../model/numeric/arrays';
import { useRequest } from '../backend/queries';
import { Card, Select } from '../parts/controls';
import { type ChartSeries, LineChart, numbered } from '../parts/LineChart';
import { groupLook, useWorkspace } from '../workspace/context';
import { useItemNoun } from '../workspace/item-noun';
import type { MixtureView } from './parameter-columns';

/** The plots of the paper's appendix: one column's values for each item, and each group's location. */
export function Marginals({
  run,
  columns,
  mixture: { family, components },
}: {
  run: CurrentRun;
  columns: number;
  mixture: MixtureView;
}): ReactNode {
  const { project } = useWorkspace();
  const noun = useItemNoun();
  const [column, setColumn] = useState(columns > 5 ? columns >> 1 : 0);
  const { data } = useRequest(
    'runs.marginal',
    { run: run.run, column },
    { steadyUntil: [run.run, column], keep: true },
  );
  if (!data) return null;
  // A matrix of one row has a single value in each column, which is drawn as a level.
  const across = (values: number[]): ChartSeries['points'] =>
    numbered(values.length > 1 ? values : [...values, ...values]);
  // At a bound M can lie so far from the items that it would flatten them.
  const showsMeans =
    components.some(({ tail }) => tailEdge(family, tail)) &&
    components.every(({ matrices }) => matrices?.mean);
  const centres = showsMeans
    ? components.map(({ matrices }) => matrices?.mean?.map((row) => row[data.column]) ?? [])
    : data.locations;
  const series: ChartSeries[] = [
    ...centres.map(
      (values, k): ChartSeries => ({
        ...groupLook(project, run, components[k].group),
        look: 'dashed',
        points: across(values),
      }),
    ),
    // One broken line for each group, since a chart is slow with hundreds.
    ...[...groupBy(data.items, ({ group }) => group)].map(
      ([group, items]): ChartSeries => ({
        colour: groupLook(project, run, group).colour,
        look: 'faint',
        points: items.flatMap(({ values }) => [...across(values), { x: 1, y: Number.NaN }]),
      }),
    ),
  ];
  const names = components[0].matrices?.names;
  const nameOf = (each: number): string => names?.columns[each] ?? `V${each + 1}`;
  const options = range(columns).map((each): [string, string] => [String(each), `Column ${nameOf(each)}`]);
  return (
    <Card
      title="Marginals"
      tools={
        <Select
          label="Column"
          value={String(column)}
          options={options}
          onChange={(each) => setColumn(Number(each))}
        />
      }
    >
      <LineChart
        title={`Marginal of column ${nameOf(data.column)}`}
        x={{ title: 'Row', unit: 'whole' }}
        y={{ title: nameOf(data.column) }}
        series={series}
      />
      <small>
        Each faint line is {noun.a}. The dashed lines are the components’{' '}
        {showsMeans ? 'means' : 'locations M'}.
        {names && ` The rows are ${names.rows.map((name, i) => `${i + 1}, ${name}`).join('; ')}.`}
      </small>
    </Card>
  );
}
