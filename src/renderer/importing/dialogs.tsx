import { type ReactNode, useState } from 'react';
import type { FolderMeaning, Skipped, SourceSurvey } from '../../api/imports';
import type { Role } from '../../api/labels';
import { counted, number } from '../../api/wording';
import { useRequest } from '../backend/queries';
import { Radios } from '../parts/controls';
import { Dialog } from '../parts/Dialog';

const SHOWN = 200;

function Chips({ entries }: { entries: [string, string][] }): ReactNode {
  return (
    <ul className="chips">
      {entries.slice(0, SHOWN).map(([name, detail]) => (
        <li key={name}>
          <span className="truncate">{name}</span>
          <span className="quiet">{detail}</span>
        </li>
      ))}
    </ul>
  );
}

export function FoldersDialog({ survey, close }: { survey: SourceSurvey; close(meaning?: FolderMeaning): void }): ReactNode {
  const [meaning, setMeaning] = useState<FolderMeaning>(survey.folders.length > 1 ? 'label' : 'ignore');
  return (
    <Dialog title={`Import ${survey.name}`} onClose={close} action={{ label: 'Import', run: () => close(meaning) }}>
      <p className="quiet">
        Found {counted(survey.files, 'file')} and {counted(survey.folders.length, 'folder name')}.
      </p>
      <Chips entries={survey.folders.map(({ name, files }) => [name, number(files)])} />
      <Radios
        label="What do the folder names mean?"
        value={meaning}
        onChange={setMeaning}
        options={[
          ['label', 'Labels', 'Each folder is a class, and fits learn from it.'],
          ['truth', 'Withheld truth', 'Hidden from fits, and used only to score them.'],
          ['ignore', 'Nothing', 'Import the images without labels.'],
        ]}
      />
    </Dialog>
  );
}

export function SkippedDialog({ summary, skipped, close }: { summary: string; skipped: Skipped[]; close(): void }): ReactNode {
  return (
    <Dialog wide title={`${counted(skipped.length, 'file')} could not be read`} onClose={close}>
      <p className="quiet">{summary}</p>
      <section className="scroll" tabIndex={0} aria-label="Skipped files">
        <table className="data words">
          <thead>
            <tr>
              <th>File</th>
              <th>Cause</th>
            </tr>
          </thead>
          <tbody>
            {skipped.slice(0, 10 * SHOWN).map(({ path, reason }) => (
              <tr key={path}>
                <td>{path}</td>
                <td className="quiet">{reason}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </section>
    </Dialog>
  );
}

export function TableDialog({ file, close }: { file: string; close(role?: Role): void }): ReactNode {
  const [role, setRole] = useState<Role>('label');
  const { data: report, error } = useRequest(
    'labels.table',
    { file, as: role, apply: false },
    { steadyUntil: [file, role], keep: true },
  );
  return (
    <Dialog
      wide
      title={`Read ${file.split(/[\\/]/).pop()}`}
      onClose={close}
      action={{ label: 'Apply', run: () => close(role), disabled: !report }}
    >
      {error && (
        <p className="note warning" role="alert">
          {error.message}
        </p>
      )}
      {!report && !error && <p className="quiet">Matching rows to items…</p>}
      {report && (
        <>
          <p>
            <b>{counted(report.labelled, 'item')} matched</b>
            {report.replaced > 0 && `, and ${number(report.replaced)} would change class`}.
          </p>
          <Chips entries={report.classes.map(({ name, items, isNew }) => [name, `${number(items)}${isNew ? ' · new' : ''}`])} />
          <table className="data words">
            <thead>
              <tr>
                <th>The table says</th>
                <th>Item</th>
                <th>Class</th>
              </tr>
            </thead>
            <tbody>
              {report.sample.map(({ cell, path, label }) => (
                <tr key={path}>
                  <td className="quiet">{cell}</td>
                  <td>{path}</td>
                  <td>{label}</td>
                </tr>
              ))}
            </tbody>
          </table>
          {report.unmatched > 0 && (
            <details className="note warning">
              <summary>{counted(report.unmatched, 'row matches', 'rows match')} no item</summary>
              <ul>
                {report.unmatchedRows.map(({ row, path }) => (
                  <li key={row}>
                    Row {row}: {path}
                  </li>
                ))}
              </ul>
            </details>
          )}
          {report.guessedEncoding && (
            <p className="note warning">
              The table is not UTF-8, and was read as {report.guessedEncoding}. Check the class names.
            </p>
          )}
        </>
      )}
      <Radios
        label="Use the classes as"
        value={role}
        onChange={setRole}
        options={[
          ['label', 'Labels', 'Fits learn from them.'],
          ['truth', 'Withheld truth', 'Hidden from fits, and used only to score them.'],
        ]}
      />
    </Dialog>
  );
}
