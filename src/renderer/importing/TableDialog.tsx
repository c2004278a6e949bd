import { type ReactNode, useState } from 'react';
import { accountText, totalsOf } from '../../api/accounts';
import { type Assume, joinedField } from '../../api/assumptions';
import type { TableChoices, TableReport } from '../../api/imports';
import type { Role } from '../../api/labels';
import { NO, YES } from '../../api/questions';
import { ROW } from '../../api/tally';
import { counted, number } from '../../api/wording';
import { useRequest } from '../backend/queries';
import { Assumptions, otherWarnings } from '../dialogs/Assumptions';
import { TallyNote } from '../dialogs/TallyNote';
import { Radios } from '../parts/controls';
import { Dialog } from '../parts/Dialog';
import { useItemNoun } from '../workspace/item-noun';
import { Chips } from './Chips';
import { FieldOffer } from './FieldOffer';
import { QuestionChoice } from './QuestionChoice';
import { Cells, ColumnPicker } from './table-parts';
import './importing.css';

function Findings({ report }: { report: TableReport }): ReactNode {
  const noun = useItemNoun();
  const [example] = report.sample;
  const seemsOtherQuestion =
    totalsOf(report.account).replaced > 0 && report.classes.every(({ isNew }) => isNew);
  return (
    <>
      <p>
        <b>{noun.count(report.labelled)} matched.</b>{' '}
        {accountText(report.account, 'planned') || 'No answer changes.'}{' '}
        {example && (
          <span className="quiet">
            For example, {example.path} is “{example.label}”.
          </span>
        )}
      </p>
      {example && (
        <Chips
          label="Classes"
          entries={report.classes.map(({ name, items, isNew }) => [
            name,
            `${number(items)}${isNew ? ' · new' : ''}`,
          ])}
        />
      )}
      {seemsOtherQuestion && (
        <p className="note warning">
          These classes are all new, and would replace earlier answers. If they answer another question, add
          it in the Data menu and choose it here.
        </p>
      )}
      <TallyNote tally={report.tally} noun={ROW} />
      {report.unmatched + report.warnings.length > 0 && (
        <div className="note warning findings" tabIndex={0}>
          {report.unmatched > 0 && (
            <details>
              <summary>
                {counted(report.unmatched, 'row matches', 'rows match')} no {noun.one}
              </summary>
              <ul>
                {report.unmatchedRows.map(({ row, path }) => (
                  <li key={row}>
                    Row {row}: {path}
                  </li>
                ))}
              </ul>
            </details>
          )}
          {report.warnings.map(({ message }) => (
            <p key={message}>{message}</p>
          ))}
        </div>
      )}
    </>
  );
}

/** Nothing has been applied yet, so a refusal need not say that nothing changed. */
const asQuestion = (message: string): string =>
  message.replace(/^Nothing was changed by .*?: (.)/, (_, first: string) => first.toUpperCase());

export function TableDialog({
  file,
  close,
}: {
  file: string;
  close(choices?: TableChoices & { as: Role }): void;
}): ReactNode {
  const [as, setRole] = useState<Role>('label');
  const [pathColumn, setPathColumn] = useState<string>();
  const [labelColumn, setLabelColumn] = useState<string>();
  const [author, setAuthor] = useState('');
  const [tags, setTags] = useState(false);
  const [question, setQuestion] = useState<string>();
  const [assume, setAssume] = useState<Assume>({});
  const noun = useItemNoun();
  const { data: fields } = useRequest('fields.list', {});
  const choices = {
    as,
    assume,
    pathColumn,
    labelColumn,
    question: tags ? undefined : question,
    tags,
    author: author.trim() || undefined,
  };
  const { data: preview } = useRequest(
    'labels.preview',
    { file, pathColumn, assume },
    { steadyUntil: [file, pathColumn, assume, fields], keep: true },
  );
  const reading = useRequest(
    'labels.table',
    { file, ...choices, apply: false },
    { steadyUntil: [file, choices, fields], keep: true },
  );
  const { data: report, error } = reading;
  const paths = pathColumn ?? preview?.pathColumn;
  const field = joinedField(preview?.assumptions);
  const labels = labelColumn ?? report?.labelColumn;
  const answered = question ?? report?.question ?? undefined;
  const refusal = error && (
    <p className="note warning" role="alert">
      {asQuestion(error.message)}
    </p>
  );
  return (
    <Dialog
      wide
      title={`Read ${file.split(/[\\/]/).pop()}`}
      onClose={close}
      action={{
        label: 'Apply',
        run: () => close({ ...choices, question: tags ? undefined : answered }),
        disabled: !report?.labelled || reading.isPlaceholderData,
      }}
    >
      {preview && preview.columns.length > 0 && (
        <>
          <div className="pickers">
            <ColumnPicker
              label={field === undefined ? 'Path column' : `Column of “${field}”`}
              value={paths}
              names={preview.columns}
              onChange={setPathColumn}
            />
            <ColumnPicker
              label="Label column"
              value={labels}
              names={[...(preview.oneHot ? [preview.oneHot] : []), ...preview.columns]}
              onChange={setLabelColumn}
            />
            <label className="stacked">
              Whose answers
              <input
                type="text"
                placeholder="Mine"
                maxLength={200}
                value={author}
                onChange={({ target }) => setAuthor(target.value)}
              />
            </label>
          </div>
          <Cells preview={preview} chosen={[paths, labels]} />
          <label className="row">
            <input type="checkbox" checked={tags} onChange={({ target }) => setTags(target.checked)} />
            These are tags, and {noun.a} may have several
          </label>
        </>
      )}
      {!tags && (
        <QuestionChoice
          value={answered}
          offersTags={report?.classes.every(({ name }) => name === YES || name === NO)}
          onChange={setQuestion}
        />
      )}
      {refusal && preview?.pathColumn === null ? (
        <FieldOffer preview={preview} otherwise={refusal} />
      ) : (
        refusal
      )}
      {!report && !error && <p className="quiet">Matching rows to {noun.many}…</p>}
      {report && <Findings report={{ ...report, warnings: otherWarnings(report) }} />}
      <Assumptions
        made={(error ? preview : (report ?? preview))?.assumptions}
        chosen={assume}
        onChange={setAssume}
      />
      <div className="side-by-side">
        <Radios
          label="Use the classes as"
          value={as}
          onChange={setRole}
          options={[
            ['label', 'Labels', 'To learn from.'],
            ['truth', 'Withheld truth', 'Only for scoring.'],
            ['check', 'Spot checks', `Of random ${noun.many}.`],
          ]}
        />
      </div>
    </Dialog>
  );
}
