import { type ReactNode, useState } from 'react';
import { mergeText, type Renames, type Renaming } from '../../api/questions';
import type { Input } from '../../api/requests';
import { useRequest } from '../backend/queries';
import { Button, Select } from '../parts/controls';
import { Dialog } from '../parts/Dialog';
import { Warnings } from '../workspace/Warnings';
import './importing.css';

export type MergeChoice = Omit<Input<'project.merge'>, 'apply'> | 'open';

function Mapping({
  of: { theirs, ours, choices },
  onChange,
}: {
  of: Renaming;
  onChange(name: string): void;
}): ReactNode {
  const options = [...new Set([...choices, theirs])].map((name): [string, string] => [
    name,
    choices.includes(name) ? name : `${name} (new)`,
  ]);
  return (
    <>
      <span className="truncate">{theirs}</span>
      <Select label={`Their ${theirs}`} value={ours} options={options} onChange={onChange} />
    </>
  );
}

export function MergeDialog({
  file,
  knownAs,
  close,
}: {
  file: string;
  knownAs: string | null;
  close(choice?: MergeChoice): void;
}): ReactNode {
  const [renames, setRenames] = useState<Renames>({ questions: {}, classes: {} });
  const [author, setAuthor] = useState<string>();
  const [ownAuthor, setOwnAuthor] = useState('');
  const { data: report, error } = useRequest(
    'project.merge',
    { file, renames, apply: false },
    { steadyUntil: [file, renames], keep: true },
  );
  const rename = (kind: keyof Renames, id: number) => (name: string) =>
    setRenames({ ...renames, [kind]: { ...renames[kind], [id]: name } });
  return (
    <Dialog
      wide
      title={`Merge ${file.split(/[\\/]/).pop()} into this project?`}
      onClose={close}
      action={{
        label: 'Merge',
        run: () => close({ file, renames, author, ownAuthor }),
        disabled: !report || Boolean(error),
      }}
    >
      <p className={error ? 'note warning' : undefined}>
        {error?.message ?? (report ? mergeText(report) : 'Comparing the projects…')}
      </p>
      {report && (
        <>
          <Warnings warnings={report.warnings} />
          <div className="pickers">
            {report.hasOwnAnswers && (
              <label className="stacked">
                Their name
                <input
                  type="text"
                  maxLength={200}
                  value={author ?? report.author}
                  onChange={({ target }) => setAuthor(target.value)}
                />
              </label>
            )}
            {knownAs === null && (
              <label className="stacked">
                Your name
                <input
                  type="text"
                  maxLength={200}
                  value={ownAuthor}
                  onChange={({ target }) => setOwnAuthor(target.value)}
                />
              </label>
            )}
          </div>
          <div className="mappings">
            <small>Theirs</small>
            <small>Yours</small>
            {report.questions.flatMap((question) => [
              report.questions.length + question.choices.length > 2 && (
                <Mapping key={question.id} of={question} onChange={rename('questions', question.id)} />
              ),
              ...(question.isTag ? [] : question.classes).map((each) => (
                <Mapping key={`class ${each.id}`} of={each} onChange={rename('classes', each.id)} />
              )),
            ])}
          </div>
        </>
      )}
      <div className="row">
        <small className="grow">Their file is not changed, and your own answers stay.</small>
        <Button onClick={() => close('open')}>Open it instead</Button>
      </div>
    </Dialog>
  );
}
