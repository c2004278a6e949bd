import { type ReactNode, useState } from 'react';
import type { CurrentRun } from '../../api/runs';
import { groupBy, range } from '../../model/numeric/arrays';
import { useRequest } from '../backend/queries';
import { Card, Select } from '../parts/controls';
import { type ChartSeries, LineChart, numbered } from '../parts/LineChart';
import { groupLook, useWorkspace } from '../workspace/context';

/** The plots of the paper's appendix: one column's values for each item, and each group's location. */
export function Marginals({
  run,
  columns,
  classIndices,
}: {
  run: CurrentRun;
  columns: number;
  classIndices: number[];
}): ReactNode {
  const { project } = useWorkspace();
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
  const series: ChartSeries[] = [
    ...data.locations.map(
      (values, k): ChartSeries => ({
        ...groupLook(project, run, classIndices[k]),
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
  const options = range(columns).map((each): [string, string] => [String(each), `Column V${each + 1}`]);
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
        title={`Marginal of column V${data.column + 1}`}
        x={{ title: 'Row', unit: 'whole' }}
        y={{ title: `V${data.column + 1}` }}
        series={series}
      />
      <small>Each faint line is an item. The dashed lines are the components’ locations M.</small>
    </Card>
  );
}
