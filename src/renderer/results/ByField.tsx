import { TriangleAlert } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { type Grouping, groupingTitle, groupTitle } from '../../api/estimates';
import type { Filter } from '../../api/items';
import type { Slice } from '../../api/judging';
import { rangeText } from '../../api/judging-wording';
import type { ScoredRun } from '../../api/runs';
import { counted, number, percent } from '../../api/wording';
import { useRequest } from '../backend/queries';
import { RangeBar } from '../estimates/Headline';
import { Select } from '../parts/controls';
import { useWorkspace } from '../workspace/context';
import { showItems } from '../workspace/view';
import { FoldOut } from './FoldOut';

/** A field can have a value for every image. */
const MOST_ROWS = 50;

function filterOf({ field: name, period, question }: Grouping, value: string | null): Filter {
  return period
    ? { kind: 'period', name, period, value }
    : { kind: question ? 'answer' : 'field', name, value };
}

function Row({ by, slice }: { by: Grouping; slice: Slice }): ReactNode {
  const { group, tested, wrong, accuracy, interval, isWorse } = slice;
  return (
    <tr>
      <th>
        <button
          type="button"
          disabled={wrong === 0}
          title="Show its mistakes"
          onClick={() => showItems([{ kind: 'mistakes' }, filterOf(by, group)])}
        >
          {groupTitle(by, group ?? '')}
        </button>
        {isWorse && (
          <small className="worse">
            <TriangleAlert /> clearly worse
          </small>
        )}
      </th>
      <td>{number(tested)}</td>
      <td>{number(wrong)}</td>
      <td>{percent(accuracy)}</td>
      <td className="quiet">{rangeText(interval)}</td>
      <td>
        <RangeBar accuracy={accuracy} interval={interval} />
      </td>
    </tr>
  );
}

function SliceTable({ run: { run, warnings }, offered }: { run: ScoredRun; offered: Grouping[] }): ReactNode {
  const { noun } = useWorkspace();
  const warned = warnings.find(({ mistakesIn }) => mistakesIn)?.mistakesIn;
  const [chosen, setChosen] = useState(warned?.name);
  // A date's first period is its year, which is seldom more than one row.
  const { key } =
    offered.find((each) => each.key === chosen) ??
    offered.find(({ period }) => !period) ??
    offered[offered.length - 1];
  const { data: found, error } = useRequest('scores.slices', { run, by: key }, { keep: true });
  const shown = found?.slices.slice(0, MOST_ROWS) ?? [];
  const hidden = (found?.slices.length ?? 0) - shown.length;
  return (
    <>
      <table className="data families slices" aria-label="Accuracy by field">
        <thead>
          <tr>
            <th>
              <Select
                label="Field"
                value={key}
                options={offered.map((each) => [each.key, groupingTitle(each)])}
                onChange={setChosen}
              />
            </th>
            <th>Tested</th>
            <th>Mistakes</th>
            <th>Accuracy</th>
            <th colSpan={2}>Probably</th>
          </tr>
        </thead>
        <tbody>
          {found && shown.map((slice) => <Row key={slice.group ?? ''} by={found.by} slice={slice} />)}
        </tbody>
      </table>
      <small>
        {error?.message ??
          `The worst come first, and those with very few tested ${noun.many} last. A row opens its mistakes.`}
        {hidden > 0 && ` The table leaves out ${counted(hidden, 'more value')}.`}
      </small>
    </>
  );
}

export function ByField({ run }: { run: ScoredRun }): ReactNode {
  const { project, byCase } = useWorkspace();
  const { data: groupings = [] } = useRequest('estimates.groupings', {});
  // By the field that makes the cases, each row would be one case.
  const rule = byCase ? project.cases?.rule : undefined;
  const offered = groupings.filter(({ key }) => rule?.kind !== 'field' || key !== rule.field);
  if (!run.evaluation || offered.length === 0) return null;
  return (
    <FoldOut title="Accuracy by field">
      <SliceTable run={run} offered={offered} />
    </FoldOut>
  );
}
