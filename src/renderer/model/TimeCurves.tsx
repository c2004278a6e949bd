import { type ReactNode, useState } from 'react';
import { CURVES_AT_ONCE } from '../../api/curves';
import { curveFigure, curvesFigure } from '../../api/figures/curves';
import { chunked } from '../../model/numeric/arrays';
import { useRequest } from '../backend/queries';
import { Card, Select, Swatch } from '../parts/controls';
import { Drawing, SaveFigure } from '../parts/Drawing';
import { ClassName } from '../workspace/ClassName';
import { groupLook, type ShownRun, useWorkspace } from '../workspace/context';
import { useItemNoun } from '../workspace/item-noun';

/** A panel for each measurement, with every component's mean and spread through time. */
export function TimeCurves({ run }: { run: ShownRun }): ReactNode {
  const { project } = useWorkspace();
  const noun = useItemNoun();
  const [first, setFirst] = useState(0);
  const { data: curves } = useRequest(
    'runs.curves',
    { run: run.run, first },
    { steadyUntil: [run.run, first], keep: true },
  );
  if (!curves) return null;
  const looks = run.predicts.map((_, group) => groupLook(project, run, group));
  const colours = looks.map(({ colour }) => colour);
  const panels = curves.lines.map((_, line) => curveFigure(curves, line, colours));
  const pages = chunked(curves.names, CURVES_AT_ONCE).map((names, page): [string, string] => [
    String(page * CURVES_AT_ONCE),
    names.length > 1 ? `${names[0]} to ${names.at(-1)}` : names[0],
  ]);
  return (
    <Card
      title="Through time"
      tools={
        <>
          {pages.length > 1 && (
            <Select
              label="Measurements"
              value={String(first)}
              options={pages}
              onChange={(each) => setFirst(Number(each))}
            />
          )}
          <SaveFigure name="the curves" draw={() => curvesFigure('Means through time', panels, looks)} />
        </>
      }
    >
      <div className="panels">
        {panels.map((panel) => (
          <Drawing key={panel.title} figure={panel} />
        ))}
      </div>
      <div className="curve-key">
        {looks.map(({ name, colour }) => (
          <span key={name} className="row">
            <Swatch colour={colour} />
            <ClassName name={name} />
          </span>
        ))}
      </div>
      <small>
        A thick line is a group’s mean, and its band holds eight in ten of the values that the model expects.
        Each faint line is {noun.a}.
        {curves.lines[0]?.components.some(({ isMedian }) => isMedian) &&
          ' A dashed line is a median, where the tails are too heavy for a mean to be typical.'}
      </small>
    </Card>
  );
}
