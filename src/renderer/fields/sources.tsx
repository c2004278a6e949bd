// A small form for each place that fields can come from.
import type { ReactNode } from 'react';
import type { FieldSource } from '../../api/fields';
import { useRequest } from '../backend/queries';
import { choose } from '../dialogs/choose';
import { Button } from '../parts/controls';

interface FormProps {
  source: FieldSource | undefined;
  /** With nothing while the form is empty. */
  onChange(source: FieldSource | undefined): void;
}

const useExamplePath = (): string => useRequest('fields.examplePath', {}).data ?? '';

export function TableChoice({ source, onChange }: FormProps): ReactNode {
  async function pick(): Promise<void> {
    const [file] = await choose({
      kind: 'file',
      title: 'A table of fields',
      extensions: ['csv', 'tsv', 'txt', 'xlsx', 'json', 'jsonl', 'parquet'],
    });
    if (file) onChange({ kind: 'table', file });
  }
  return (
    <div className="row">
      <Button onClick={pick}>Choose a table…</Button>
      <span className="quiet truncate">
        {source?.kind === 'table'
          ? source.file.split(/[\\/]/).pop()
          : 'One column names the images or a field’s values. Each other becomes a field.'}
      </span>
    </div>
  );
}

export function FolderLevels({ source, onChange }: FormProps): ReactNode {
  const folders = useExamplePath().split('/').slice(0, -1);
  const levels = folders.map((folder, level) => ({
    folder,
    level,
    name: (source?.kind === 'folders' && source.names[level]) || '',
  }));
  function rename(changed: number, to: string): void {
    const names = levels.map(({ level, name }) => (level === changed ? to : name));
    onChange(names.some(Boolean) ? { kind: 'folders', names } : undefined);
  }
  if (folders.length === 0) return <p className="quiet">These images are in no folder.</p>;
  return (
    <div className="field-levels">
      {levels.map(({ folder, level, name }) => (
        <label key={level}>
          <span className="truncate">
            Level {level + 1} <span className="quiet">such as “{folder}”</span>
          </span>
          <input
            type="text"
            placeholder="Name it to use it"
            value={name}
            onChange={(event) => rename(level, event.target.value)}
          />
        </label>
      ))}
    </div>
  );
}

export function PatternBox({ source, onChange }: FormProps): ReactNode {
  const example = useExamplePath();
  return (
    <label className="stacked">
      <input
        type="text"
        aria-label="Pattern"
        spellCheck={false}
        placeholder="(?<site>[a-z]+)_(?<day>\d+)"
        value={source?.kind === 'pattern' ? source.pattern : ''}
        onChange={({ target: { value } }) =>
          onChange(value ? { kind: 'pattern', pattern: value } : undefined)
        }
      />
      <small>
        A regular expression, in which each named group is a field. It is tried on paths such as “{example}”.
      </small>
    </label>
  );
}
