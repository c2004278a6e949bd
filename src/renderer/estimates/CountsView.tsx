import { Download, Sigma } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { ClassCounts } from '../../api/estimates';
import { counted } from '../../api/wording';
import { call } from '../backend/connection';
import { useRequest } from '../backend/queries';
import { showFieldsDialog } from '../fields/FieldsDialog';
import { choose } from '../importing/choose';
import { Button, Card, Empty, Select } from '../parts/controls';
import { attempt, notify } from '../parts/Toasts';
import { useWorkspace } from '../workspace/context';
import { CountsTable } from './CountsTable';
import { SpotCheckButton } from './Headline';
import { Warnings } from './Warnings';
import './estimates.css';

function basisOf({ items, checks, rows }: ClassCounts): string {
  if (rows.every(({ interval }) => interval[0] === interval[1]))
    return `Of ${counted(items, 'image')}, whose classes are all known.`;
  const narrowing =
    checks > 0
      ? `They rest on your ${counted(checks, 'spot check')}, and more will narrow the ranges.`
      : 'Thirty spot checks will about halve the ranges.';
  return `Of ${counted(items, 'image')}. The estimates allow for the model’s mistakes. ${narrowing}`;
}

/** How many of each class, overall or by a field. */
export function CountsView(): ReactNode {
  const { project, run } = useWorkspace();
  const [wanted, setWanted] = useState('');
  const { data: fields = [] } = useRequest('fields.list', {});
  const by = fields.some(({ name }) => name === wanted) ? wanted : null;
  const input = { run: run?.run ?? null, by };
  const { data: counts, error } = useRequest('estimates.counts', project.classes.length > 0 ? input : null, { keep: true });
  if (project.classes.length === 0 || (error && by === null)) {
    return (
      <Empty icon={Sigma} title="Nothing to count yet">
        <p>{error?.message ?? 'Label a few images in each class, and press Classify.'}</p>
      </Empty>
    );
  }

  async function save(): Promise<void> {
    const name = `${project.name}-counts.csv`;
    const [out] = await choose({ kind: 'save', title: 'Save the counts', name, extensions: ['csv'] });
    if (out) notify(`Saved ${(await call('estimates.saveCounts', { ...input, out })).out}`);
  }
  const tools = (
    <div className="row">
      {fields.length > 0 ? (
        <Select
          label="Count by"
          value={by ?? ''}
          onChange={setWanted}
          options={[['', 'All images together'], ...fields.map(({ name }): [string, string] => [name, `By ${name}`])]}
        />
      ) : (
        <Button className="plain" onClick={showFieldsDialog}>
          Count by a field…
        </Button>
      )}
      <Button disabled={!counts} onClick={() => attempt(save)}>
        <Download />
        Save CSV
      </Button>
    </div>
  );
  return (
    <section className="page" tabIndex={0} aria-label="Counts">
      <header className="row">
        <div className="grow">
          <h2 className="page-title">How many of each</h2>
          <p className="quiet">{counts ? basisOf(counts) : !error && 'Counting…'}</p>
        </div>
        {run && !run.settings.cluster && <SpotCheckButton className={counts?.checks === 0 ? 'primary' : ''} />}
      </header>
      <Warnings warnings={error ? [{ code: 'error', message: error.message }] : (counts?.warnings ?? [])} />
      <Card title="Counts" tools={tools}>
        {counts && <CountsTable key={counts.by} counts={counts} />}
      </Card>
    </section>
  );
}
