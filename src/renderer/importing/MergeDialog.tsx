import { type ReactNode, useEffect, useEffectEvent, useState } from 'react';
import { accountText } from '../../api/accounts';
import { nameKey } from '../../api/class-names';
import { nounOf } from '../../api/nouns';
import { type MergeReport, mergeText, type Renames, type Renaming } from '../../api/questions';
import type { Input } from '../../api/requests';
import { number } from '../../api/wording';
import { useRequest } from '../backend/queries';
import { Button, Select } from '../parts/controls';
import { Dialog } from '../parts/Dialog';
import { useSettled } from '../parts/useSettled';
import { Warnings } from '../workspace/Warnings';
import './importing.css';

export type MergeChoice = Omit<Input<'project.merge'>, 'apply'> | 'open';

function Mapping({
  of: { theirs, ours, choices },
  isQuestion,
  onChange,
}: {
  of: Renaming;
  isQuestion?: boolean;
  onChange(name: string): void;
}): ReactNode {
  const canBeNew = choices.every((choice) => nameKey(choice) !== nameKey(theirs));
  const options = [...new Set([...choices, ours, ...(canBeNew ? [theirs] : [])])].map(
    (name): [string, string] => [name, choices.includes(name) ? name : `${name} (new)`],
  );
  return (
    <>
      {isQuestion ? (
        <b className="truncate">The question “{theirs}”</b>
      ) : (
        <span className="truncate">{theirs}</span>
      )}
      <Select label={`Their ${theirs}`} value={ours} options={options} onChange={onChange} />
    </>
  );
}

/** Whether this project has each of their questions and classes already, under the same name. */
const areAlike = ({ questions }: MergeReport): boolean =>
  questions
    .flatMap((question) => [question, ...question.classes])
    .every(({ theirs, ours, choices }) => theirs === ours && choices.includes(ours));

function NameField({
  label,
  value,
  onChange,
}: {
  label: string;
  value: string;
  onChange(name: string): void;
}): ReactNode {
  return (
    <label className="stacked">
      {label}
      <input type="text" maxLength={200} value={value} onChange={({ target }) => onChange(target.value)} />
    </label>
  );
}

function Option({
  label,
  isOn,
  onChange,
}: {
  label: string;
  isOn: boolean;
  onChange(isOn: boolean): void;
}): ReactNode {
  return (
    <label className="row">
      <input type="checkbox" checked={isOn} onChange={({ target }) => onChange(target.checked)} />
      {label}
    </label>
  );
}

/** Those whose answers come along with their user's. */
function othersText({ authors, author }: MergeReport): string {
  const others = authors.filter(({ name }) => name !== author);
  const parts = others.map(({ name, answers }) => `${number(answers)} by ${name}`);
  return parts.length > 0 ? `Among the answers are ${new Intl.ListFormat('en-GB').format(parts)}.` : '';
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
  const [ownAuthor, setOwnAuthor] = useState<string>();
  const [isOwnCopy, setIsOwnCopy] = useState<boolean>();
  const [exclusions, setExclusions] = useState(false);
  const [isMergeAsked, setIsMergeAsked] = useState(false);
  const choice = { file, renames, author, ownAuthor, isOwnCopy, exclusions };
  // A preview is a whole merge, so it waits for a pause in the typing.
  const settled = { ...choice, author: useSettled(author), ownAuthor: useSettled(ownAuthor) };
  const { data, error, isFetching } = useRequest(
    'project.merge',
    { ...settled, apply: false },
    { steadyUntil: [settled], keep: true },
  );
  // A name that is refused leaves the last preview on screen, with all that has been chosen.
  const [report, setReport] = useState(data);
  if (data && data !== report) setReport(data);
  const isCurrent = !isFetching && settled.author === author && settled.ownAuthor === ownAuthor;
  // The dialog closes only on choices whose preview has passed.
  const finish = useEffectEvent(() => (error ? setIsMergeAsked(false) : close(choice)));
  useEffect(() => void (isMergeAsked && isCurrent && finish()), [isMergeAsked, isCurrent]);
  const rename = (kind: keyof Renames, id: number) => (name: string) =>
    setRenames({ ...renames, [kind]: { ...renames[kind], [id]: name } });
  return (
    <Dialog
      wide
      title={`Merge ${file.split(/[\\/]/).pop()} into this project?`}
      onClose={close}
      action={{
        label: 'Merge',
        run: () => setIsMergeAsked(true),
        disabled: !report || (isCurrent && Boolean(error)),
      }}
    >
      {report && (
        <p>
          {mergeText(report)}
          <br />
          <span className="quiet">
            {report.account && accountText(report.account, 'planned')} {othersText(report)}
          </span>
        </p>
      )}
      {!report && !error && <p>Comparing the projects…</p>}
      {error && (
        <p className="note warning" role="alert">
          {error.message}
        </p>
      )}
      {report && (
        <>
          <Warnings warnings={report.warnings.filter(({ code }) => code !== 'their-exclusions')} />
          <div className="pickers">
            {report.hasOwnAnswers && (
              <NameField label="Their name" value={author ?? report.author} onChange={setAuthor} />
            )}
            <NameField label="Your name" value={ownAuthor ?? knownAs ?? ''} onChange={setOwnAuthor} />
          </div>
          <Option
            label="It is a copy of my own, and not a colleague’s"
            isOn={isOwnCopy ?? report.isOwnCopy}
            onChange={setIsOwnCopy}
          />
          {report.theirExclusions > 0 && (
            <Option
              label={`Also exclude the ${nounOf(report.unit).count(report.theirExclusions)} that it excludes`}
              isOn={exclusions}
              onChange={setExclusions}
            />
          )}
          <details
            open={!areAlike(report) || Object.keys({ ...renames.questions, ...renames.classes }).length > 0}
          >
            <summary>Which of their classes are yours</summary>
            <div className="mappings">
              <small>Theirs</small>
              <small>Yours</small>
              {report.questions.flatMap((question) => [
                report.questions.length + question.choices.length > 2 && (
                  <Mapping
                    key={question.id}
                    isQuestion
                    of={question}
                    onChange={rename('questions', question.id)}
                  />
                ),
                ...(question.isTag ? [] : question.classes).map((each) => (
                  <Mapping key={`class ${each.id}`} of={each} onChange={rename('classes', each.id)} />
                )),
              ])}
            </div>
          </details>
        </>
      )}
      <div className="row">
        <small className="grow">Their file is not changed, and Undo takes the merge back.</small>
        <Button onClick={() => close('open')}>Open it instead</Button>
      </div>
    </Dialog>
  );
}
