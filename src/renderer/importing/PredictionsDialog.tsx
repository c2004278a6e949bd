import { type ReactNode, useState } from 'react';
import { namesIn } from '../../api/class-names';
import type { PredictionChoices, PredictionFindings } from '../../api/prediction-tables';
import { USUAL_TASK } from '../../api/tasks';
import { counted, number } from '../../api/wording';
import { call } from '../backend/connection';
import { useRequest } from '../backend/queries';
import { Assumptions } from '../dialogs/Assumptions';
import { Select } from '../parts/controls';
import { Dialog, showDialog } from '../parts/Dialog';
import { notify } from '../parts/Toasts';
import { useSettled } from '../parts/useSettled';
import { chooseTask } from '../workspace/fit-choices';
import { useItemNoun } from '../workspace/item-noun';
import { showScreen } from '../workspace/view';
import { Chips } from './Chips';
import './importing.css';

function Unpaired({ summary, lines }: { summary: string; lines: string[] }): ReactNode {
  if (lines.length === 0) return null;
  return (
    <details>
      <summary>{summary}</summary>
      <ul>
        {lines.map((line) => (
          <li key={line}>{line}</li>
        ))}
      </ul>
    </details>
  );
}

function Findings({ findings }: { findings: PredictionFindings }): ReactNode {
  const { predicted, layout, classes, unmatched, unmatchedRows, unpredicted, unpredictedPaths } = findings;
  const noun = useItemNoun();
  const have = (count: number): string => `${noun.count(count)} ${count === 1 ? 'has' : 'have'}`;
  return (
    <>
      <p>
        <b>{have(predicted)} a prediction.</b> {layout}
      </p>
      <Chips
        label="Predicted classes"
        entries={classes.map(({ name, written, predicted: count, isNew }) => [
          written === name ? name : `${written} → ${name}`,
          `${number(count)}${isNew ? ' · new' : ''}`,
        ])}
      />
      {unmatched + unpredicted > 0 && (
        <div className="note warning findings" tabIndex={0}>
          <Unpaired
            summary={`${counted(unmatched, 'row matches', 'rows match')} no ${noun.one}`}
            lines={unmatchedRows.map(({ row, path }) => `Row ${row}: ${path}`)}
          />
          <Unpaired summary={`${have(unpredicted)} no prediction`} lines={unpredictedPaths} />
        </div>
      )}
    </>
  );
}

interface Decision extends PredictionChoices {
  unseen: boolean;
  /** A column to read as withheld truth too. */
  truthColumn: string | null;
}

function PredictionsDialog({
  file,
  close,
}: {
  file: string;
  close(decision?: Decision | 'labels'): void;
}): ReactNode {
  const [chosen, setChosen] = useState<PredictionChoices>({ assume: {} });
  const [typedNames, setTypedNames] = useState('');
  const [unseen, setUnseen] = useState(false);
  const [readsTruth, setReadsTruth] = useState(true);
  const noun = useItemNoun();
  const settledNames = useSettled(typedNames);
  const choices = { ...chosen, classNames: settledNames.trim() ? namesIn(settledNames) : undefined };
  const reading = useRequest(
    'predictions.preview',
    { file, ...choices },
    { steadyUntil: [file, choices], keep: true },
  );
  const { data: preview } = reading;
  const findings = preview?.findings;
  const problem = preview?.problem ?? reading.error?.message;
  const columns = [...new Set(preview?.columns)].map((name): [string, string] => [name, name]);
  const truthColumn = (readsTruth && findings?.truthColumn) || null;
  return (
    <Dialog
      wide
      title={`Judge the predictions in ${file.split(/[\\/]/).pop()}`}
      onClose={close}
      action={{
        label: 'Judge',
        run: () => close({ ...choices, unseen, truthColumn }),
        disabled: !findings || reading.isPlaceholderData || settledNames !== typedNames,
      }}
    >
      <p className="quiet">
        They become a run, and never labels.{' '}
        <button type="button" className="link" onClick={() => close('labels')}>
          Read the table as labels instead
        </button>
      </p>
      {preview && columns.length > 0 && (
        <div className="pickers">
          <div className="stacked">
            <span>Path column</span>
            <Select
              label="Path column"
              value={preview.pathColumn ?? ''}
              options={columns}
              onChange={(pathColumn) => setChosen({ ...chosen, pathColumn })}
            />
          </div>
          <div className="stacked">
            <span>Class column</span>
            <Select
              label="Class column"
              value={preview.classColumn ?? ''}
              options={[
                ['', findings && !preview.classColumn ? 'None: the highest score' : 'Let Skewmix choose'],
                ...columns,
              ]}
              onChange={(name) => setChosen({ ...chosen, classColumn: name || undefined })}
            />
          </div>
        </div>
      )}
      {problem && (
        <p className="note warning" role="alert">
          {problem}
        </p>
      )}
      {!preview && !problem && <p className="quiet">Matching rows to {noun.many}…</p>}
      {findings && <Findings findings={findings} />}
      <Assumptions
        made={preview?.assumptions}
        chosen={chosen.assume}
        onChange={(assume) => setChosen({ ...chosen, assume })}
      />
      {preview?.hasClassNumbers && (
        <label className="stacked">
          The names of the classes, in the model’s order
          <input
            type="text"
            placeholder="cat, dog, horse"
            value={typedNames}
            onChange={({ target }) => setTypedNames(target.value)}
          />
        </label>
      )}
      {findings && findings.labelled > 0 && (
        <label className="row">
          <input type="checkbox" checked={unseen} onChange={({ target }) => setUnseen(target.checked)} />
          The model learned from none of these {noun.many}, so test it on my{' '}
          {counted(findings.labelled, 'label')}
        </label>
      )}
      {findings?.truthColumn && (
        <label className="row">
          <input
            type="checkbox"
            checked={readsTruth}
            onChange={({ target }) => setReadsTruth(target.checked)}
          />
          Test it on the answers in “{findings.truthColumn}”, as withheld truth
        </label>
      )}
    </Dialog>
  );
}

/** Shows how a table was taken, and makes a run of it if the user agrees. False where the user says that it holds labels. */
export async function offerPredictions(file: string): Promise<boolean> {
  const decision = await showDialog<Decision | 'labels'>((close) => (
    <PredictionsDialog file={file} close={close} />
  ));
  if (!decision || decision === 'labels') return !decision;
  const { truthColumn, ...choices } = decision;
  const { predicted } = await call('predictions.apply', { file, ...choices });
  chooseTask(USUAL_TASK);
  showScreen('results');
  notify(`Read ${counted(predicted, 'prediction')}.`);
  const { pathColumn, assume } = choices;
  const question = (await call('app.state', {})).project?.question.name;
  if (truthColumn)
    await call('labels.table', {
      file,
      pathColumn,
      labelColumn: truthColumn,
      question,
      assume,
      as: 'truth',
      apply: true,
    });
  return true;
}
