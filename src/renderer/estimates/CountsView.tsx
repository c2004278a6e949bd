import { Download, Sigma } from 'lucide-react';
import { type ReactNode, useMemo, useRef } from 'react';
import { countsBasis, SMALL_GROUPS_NOTE } from '../../api/estimate-wording';
import {
  type ClassCounts,
  type CountFigure,
  type Grouping,
  groupingTitle,
  isAllKnown,
  isUncorrected,
} from '../../api/estimates';
import { countsFigure } from '../../api/figures/counts';
import { preference, usePreference } from '../backend/preferences';
import { useRequest } from '../backend/queries';
import { choose } from '../dialogs/choose';
import { showFieldsDialog } from '../fields/FieldsDialog';
import { Button, Empty, Segmented, Select } from '../parts/controls';
import { Drawing, savingEntries } from '../parts/Drawing';
import { Menu } from '../parts/menus';
import { attempt, notify } from '../parts/Toasts';
import { useSize } from '../parts/useSize';
import { useWorkspace } from '../workspace/context';
import { Warnings } from '../workspace/Warnings';
import { CountsTable, showRow } from './CountsTable';
import { useGroupings } from './useGroupings';
import './estimates.css';

const drawsShares = preference<boolean>('project', 'drawsShares', false);
const drawnFigure = preference<CountFigure>('project', 'drawnFigure', 'estimate');

function Chart({
  counts,
  shares,
  figure,
}: {
  counts: ClassCounts;
  shares: boolean;
  figure: CountFigure;
}): ReactNode {
  const frame = useRef<HTMLDivElement>(null);
  const { width } = useSize(frame);
  const chart = useMemo(
    () =>
      width > 0 && (
        <Drawing
          figure={countsFigure(counts, { shares, figure, width })}
          onPick={(row) => showRow(counts, row)}
        />
      ),
    [counts, shares, figure, width],
  );
  return <div ref={frame}>{chart}</div>;
}

function GroupingChoice({
  offered,
  keys = [],
  choose: chooseKeys,
}: ReturnType<typeof useGroupings>): ReactNode {
  const { noun } = useWorkspace();
  if (offered.length === 0) return <Button onClick={showFieldsDialog}>Count by a field…</Button>;
  const [first = '', second = ''] = keys;
  const options = (among: Grouping[], words: string): [string, string][] =>
    among.map((each) => [each.key, `${words} ${groupingTitle(each)}`]);
  const others = offered.filter(({ key }) => key !== first);
  return (
    <>
      <Select
        label="Count by"
        value={first}
        options={[['', `All ${noun.many} together`], ...options(offered, 'By')]}
        onChange={(key) => chooseKeys(key ? [...new Set([key, second])].filter(Boolean) : [])}
      />
      {first && others.length > 0 && (
        <Select
          label="And by"
          value={second}
          options={[['', 'and nothing else'], ...options(others, 'and by')]}
          onChange={(key) => chooseKeys([first, key].filter(Boolean))}
        />
      )}
    </>
  );
}

/** How many of each class, overall or by one or two fields. */
export function CountsView(): ReactNode {
  const { project, noun, run, ask } = useWorkspace();
  const groupings = useGroupings();
  const [shares, setShares] = usePreference(drawsShares);
  const [chosenFigure, setFigure] = usePreference(drawnFigure);
  const input = { run: run?.run ?? null, by: groupings.keys };
  const { data: counts, error } = useRequest(
    'estimates.counts',
    project.classes.length > 0 && input.by ? input : null,
    {
      keep: true,
    },
  );
  if (project.classes.length === 0 || (error && input.by?.length === 0)) {
    return (
      <Empty icon={Sigma} title="Nothing to count yet">
        <p>{error?.message ?? `Label a few ${noun.many} in each class, and press Classify.`}</p>
      </Empty>
    );
  }

  const isKnown = counts !== undefined && isAllKnown(counts);
  const hasOneFigure = isKnown
    ? counts.rows.every(({ assigned, estimate }) => assigned === estimate)
    : counts !== undefined && isUncorrected(counts);
  const figure = hasOneFigure ? 'estimate' : chosenFigure;

  async function saveTable(): Promise<void> {
    const name = `${project.name}-counts.csv`;
    const [out] = await choose({ kind: 'save', title: 'Save the counts', name, extensions: ['csv'] });
    if (out) notify(`Saved ${(await ask('estimates.saveCounts', { ...input, out, forExcel: true })).out}`);
  }
  return (
    <section className="page" tabIndex={0} aria-label="Counts">
      <header className="row">
        <div className="grow">
          <h2 className="page-title">
            How many of each{project.questions.length > 1 && `: ${project.question.name}`}
          </h2>
          <p className="quiet">{counts ? countsBasis(counts) : !error && 'Counting…'}</p>
        </div>
        <Menu
          entries={
            counts
              ? [
                  ...savingEntries(() => countsFigure(counts, { shares, figure })),
                  { label: 'Table as CSV', run: () => attempt(saveTable) },
                ]
              : []
          }
        >
          <Button disabled={!counts}>
            <Download />
            Save
          </Button>
        </Menu>
      </header>
      <Warnings warnings={error ? [{ code: 'error', message: error.message }] : (counts?.warnings ?? [])} />
      <section className="card">
        <div className="row count-tools">
          <GroupingChoice {...groupings} />
          <span className="grow" />
          {!hasOneFigure && (
            <Segmented
              label="Figure"
              value={figure}
              options={[
                ['estimate', isKnown ? 'Known' : 'Estimate'],
                ['assigned', 'Assigned'],
              ]}
              onChange={setFigure}
            />
          )}
          <Segmented
            label="Unit"
            value={shares ? 'shares' : 'counts'}
            options={[
              ['counts', 'Number'],
              ['shares', 'Percent'],
            ]}
            onChange={(unit) => setShares(unit === 'shares')}
          />
        </div>
        {counts && <Chart counts={counts} shares={shares} figure={figure} />}
      </section>
      {counts && (
        <section className="card">
          {!counts.addsUp && <p className="quiet">{SMALL_GROUPS_NOTE}</p>}
          <CountsTable key={counts.by} counts={counts} />
        </section>
      )}
    </section>
  );
}
