import { X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { FieldSource } from '../../api/fields';
import { capitalised } from '../../api/nouns';
import { counted } from '../../api/wording';
import { call } from '../backend/connection';
import { useRequest } from '../backend/queries';
import { Assumptions, otherWarnings } from '../dialogs/Assumptions';
import { IconButton, Segmented } from '../parts/controls';
import { Dialog, showDialog } from '../parts/Dialog';
import { confirm } from '../parts/prompts';
import { attempt, notify } from '../parts/Toasts';
import { itemNoun, useItemNoun } from '../workspace/item-noun';
import { FolderLevels, PatternBox, TableChoice } from './sources';
import './fields.css';

const FORMS = { table: TableChoice, folders: FolderLevels, pattern: PatternBox };

function PresentFields(): ReactNode {
  const { data: fields = [] } = useRequest('fields.list', {});
  async function remove(name: string): Promise<void> {
    if (await confirm(`Delete the field “${name}”?`, 'Its values go too.', 'Delete'))
      await call('fields.delete', { name });
  }
  if (fields.length === 0) return null;
  return (
    <ul className="chips field-chips" aria-label="Fields">
      {fields.map(({ name, values }) => (
        <li key={name}>
          <span className="truncate">{name}</span>
          <small>{counted(values, 'value')}</small>
          <IconButton label={`Delete ${name}`} icon={X} onClick={() => attempt(() => remove(name))} />
        </li>
      ))}
    </ul>
  );
}

function FieldsDialog({ close }: { close(source?: FieldSource): void }): ReactNode {
  const [kind, setKind] = useState<FieldSource['kind']>('table');
  const [sources, setSources] = useState<{ [Kind in FieldSource['kind']]?: FieldSource }>({});
  const noun = useItemNoun();
  const source = sources[kind];
  const { data: report, error } = useRequest('fields.add', source ? { source, apply: false } : null, {
    steadyUntil: [source],
  });
  const table = source?.kind === 'table' ? source : undefined;
  // A table that cannot be read may yet be joined on a field, and only its preview still offers that.
  const { data: preview } = useRequest(
    'labels.preview',
    error && table ? { file: table.file, assume: table.assume } : null,
    { steadyUntil: [table] },
  );
  const assumptions = table && (
    <Assumptions
      made={report?.assumptions ?? preview?.assumptions.filter(({ name }) => name === 'join')}
      chosen={table.assume}
      onChange={(assume) => setSources({ ...sources, table: { ...table, assume } })}
    />
  );
  const Form = FORMS[kind];
  return (
    <Dialog
      wide
      title="Fields"
      onClose={close}
      action={{ label: 'Add fields', run: () => close(source), disabled: !report }}
    >
      <p className="quiet">
        A field is something that you know of each {noun.one}, such as its site, camera or patient. You can
        filter, count and colour the map by it.
      </p>
      <PresentFields />
      <Segmented
        label="Take fields from"
        value={kind}
        onChange={setKind}
        options={[
          ['table', 'From a table'],
          ['folders', 'From folders'],
          ['pattern', 'From a pattern'],
        ]}
      />
      <Form source={source} onChange={(next) => setSources({ ...sources, [kind]: next })} />
      <div className="field-preview" aria-live="polite">
        {error && <p className="note warning">{error.message}</p>}
        {error && assumptions}
        {report && (
          <>
            <p>
              <b>{noun.count(report.matched)} matched.</b>{' '}
              {otherWarnings(report)
                .map(({ message }) => message)
                .join(' ')}
            </p>
            {assumptions}
            <section className="scroll" tabIndex={0} aria-label="A few of them">
              <table className="data words">
                <thead>
                  <tr>
                    <th>{capitalised(noun.one)}</th>
                    {report.fields.map((name) => (
                      <th key={name}>{name}</th>
                    ))}
                  </tr>
                </thead>
                <tbody>
                  {report.sample.map(({ path, values }) => (
                    <tr key={path}>
                      <td className="quiet">{path}</td>
                      {report.fields.map((name, i) => (
                        <td key={name}>{values[i]}</td>
                      ))}
                    </tr>
                  ))}
                </tbody>
              </table>
            </section>
          </>
        )}
      </div>
    </Dialog>
  );
}

export async function showFieldsDialog(): Promise<void> {
  const source = await showDialog<FieldSource>((close) => <FieldsDialog close={close} />);
  const report = source && (await attempt(() => call('fields.add', { source })));
  if (report)
    notify(`Set ${counted(report.fields.length, 'field')} on ${(await itemNoun()).count(report.matched)}.`);
}
