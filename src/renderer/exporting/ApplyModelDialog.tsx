// The one way to use a model: the run's own or a saved one, on this project or on new images.

import { type ReactNode, useState } from 'react';
import { type CaseRule, caseNoun } from '../../api/cases';
import type { ModelPreview } from '../../api/exports';
import type { Noun } from '../../api/nouns';
import type { Run } from '../../api/runs';
import { counted } from '../../api/wording';
import { call } from '../backend/connection';
import { useRequest } from '../backend/queries';
import { choose } from '../dialogs/choose';
import { tellOutcome } from '../dialogs/OutcomeDialog';
import { Button, Radios } from '../parts/controls';
import { Dialog, showDialog } from '../parts/Dialog';
import { attempt } from '../parts/Toasts';
import { itemNoun, useItemNoun } from '../workspace/item-noun';
import { announceOutcome } from './outcome';

type SavedModel = ModelPreview & { file: string };
/** With `cases`, a folder gets a row for each case. */
type Target = 'project' | 'folder' | 'cases';

/** A number is a run of this project, which has its predictions here already. */
interface Choice {
  model: SavedModel | number;
  target: Target;
  rule?: CaseRule | null;
}

const TO_PROJECT =
  'Its predictions become a new run, scored on the answers that it did not learn from. Your labels stay as they are.';
const TO_FOLDER = 'Their classes are saved in a CSV file. Nothing is added to this project.';

/** Matrices come in a table or an array. Objects and tiles are cut from new images. */
const newDataFor = ({ one }: Noun): { kind: 'file' | 'folder'; name: string } =>
  one === 'matrix'
    ? { kind: 'file', name: 'file of new matrices' }
    : { kind: 'folder', name: 'folder of new images' };

type TargetOption = [target: Target, title: string, help: string];

function targetsOf(isSaved: boolean, dataName: string, rule: CaseRule | null | undefined): TargetOption[] {
  const targets: TargetOption[] = [['folder', `A ${dataName}`, TO_FOLDER]];
  if (isSaved) targets.unshift(['project', 'This project', TO_PROJECT]);
  if (rule)
    targets.push([
      'cases',
      `A ${dataName}, by ${caseNoun(rule)}`,
      `The CSV file has one row for each ${caseNoun(rule)}.`,
    ]);
  return targets;
}

const savedModelAt = async (file: string): Promise<SavedModel> => ({
  ...(await call('models.preview', { file })),
  file,
});

async function chooseSavedModel(): Promise<SavedModel | undefined> {
  const [file] = await choose({ kind: 'file', title: 'Choose a saved model', extensions: ['json'] });
  return file ? savedModelAt(file) : undefined;
}

function KnownClasses({
  classes,
  marksNew,
}: Pick<ModelPreview, 'classes'> & { marksNew: boolean }): ReactNode {
  return (
    <section className="scroll" tabIndex={0} aria-label="The model’s classes">
      <table className="data words">
        <thead>
          <tr>
            <th colSpan={2}>It knows {counted(classes.length, 'class', 'classes')}</th>
          </tr>
        </thead>
        <tbody>
          {classes.map(({ name, isNew }) => (
            <tr key={name}>
              <th>{name}</th>
              <td className="quiet">{marksNew && isNew && 'Will be added to this project'}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

function Cautions({ cutsInto, warnings }: ModelPreview): ReactNode {
  return (
    <>
      {cutsInto && (
        <p className="note">
          It learned from {cutsInto}, so it will first cut this project’s pictures in the same way.
        </p>
      )}
      {warnings.map(({ message }) => (
        <p key={message} className="note warning">
          {message}
        </p>
      ))}
    </>
  );
}

function ApplyModelDialog({
  first,
  close,
}: {
  first: Choice['model'];
  close(choice?: Choice): void;
}): ReactNode {
  const [model, setModel] = useState(first);
  const [chosenTarget, setTarget] = useState<Target>('project');
  const newData = newDataFor(useItemNoun());
  const isSaved = typeof model !== 'number';
  const ownRule = useRequest('app.state', {}, { byItem: true }).data?.project?.cases?.rule;
  const rule = isSaved ? model.caseRule : ownRule;
  const targets = targetsOf(isSaved, newData.name, rule);
  const [target] = targets.find(([each]) => each === chosenTarget) ?? targets[0];
  const chooseAnother = (): Promise<void> =>
    attempt(async () => setModel((await chooseSavedModel()) ?? model));
  return (
    <Dialog
      title="Apply a model"
      onClose={close}
      action={{
        label: target === 'project' ? 'Apply' : `Choose the ${newData.kind}…`,
        run: () => close({ model, target, rule: target === 'cases' ? rule : null }),
      }}
    >
      <div className="row">
        <b className="grow truncate">{isSaved ? model.name : `The model of run ${model}`}</b>
        <Button onClick={chooseAnother}>{isSaved ? 'Choose another…' : 'Use a saved model…'}</Button>
      </div>
      {targets.length > 1 ? (
        <Radios label="Apply it to" value={target} options={targets} onChange={setTarget} />
      ) : (
        <p className="quiet">
          It will classify a {newData.name}. {TO_FOLDER}
        </p>
      )}
      {isSaved && target === 'project' && <Cautions {...model} />}
      {isSaved && <KnownClasses classes={model.classes} marksNew={target === 'project'} />}
    </Dialog>
  );
}

async function applyToProject({ file, warnings: seen }: SavedModel): Promise<void> {
  const { predicted, warnings } = await call('models.apply', { file });
  const unseen = warnings.filter(({ message }) => seen.every((each) => each.message !== message));
  await announceOutcome('Applied', `Predicted a class for ${(await itemNoun()).count(predicted)}.`, unseen);
}

/** With a rule, the file has a row for each case. */
async function applyToFolder(model: string | number, rule?: CaseRule | null): Promise<void> {
  const { kind, name } = newDataFor(await itemNoun());
  const sources = await choose({ kind, title: `The ${name}` });
  if (sources.length === 0) return;
  const [out] = await choose({
    kind: 'save',
    title: 'Save the predictions',
    name: 'predictions.csv',
    extensions: ['csv'],
  });
  if (!out) return;
  const request = { model, sources, out, forExcel: true, cases: Boolean(rule) };
  const { predicted, cases, skipped, warnings } = await call('export.predictions', request);
  const saved =
    rule && cases !== undefined ? counted(cases, caseNoun(rule)) : counted(predicted, 'prediction');
  await tellOutcome(`Saved ${saved} to ${out}`, skipped, warnings);
}

async function offer(first: Choice['model']): Promise<void> {
  const choice = await showDialog<Choice>((close) => <ApplyModelDialog first={first} close={close} />);
  if (!choice) return;
  const { model, target, rule } = choice;
  if (typeof model === 'number') await applyToFolder(model, rule);
  else if (target === 'project') await applyToProject(model);
  else await applyToFolder(model.file, rule);
}

export const offerModel = async (file: string): Promise<void> => offer(await savedModelAt(file));

/** Begins with the model of the run on view. Where there is none, it asks for a file. */
export const showApplyModel = (run?: Run): Promise<void> =>
  attempt(async () => {
    const first = run && run.origin !== 'table' ? run.run : await chooseSavedModel();
    if (first !== undefined) await offer(first);
  });
