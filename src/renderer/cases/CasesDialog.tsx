import { type ReactNode, useState } from 'react';
import { type CaseRule, caseNoun, caseReportText, USUAL_GAP_SECONDS } from '../../api/cases';
import { nounOf } from '../../api/nouns';
import type { ProjectSummary } from '../../api/projects';
import { MEASURE_FIELDS } from '../../api/regions';
import { bestBy } from '../../model/numeric/arrays';
import { call } from '../backend/connection';
import { useRequest } from '../backend/queries';
import { showFieldsDialog } from '../fields/FieldsDialog';
import { Button, Radios, Select } from '../parts/controls';
import { Dialog, showDialog } from '../parts/Dialog';
import { NumberInput } from '../parts/Field';
import { attempt } from '../parts/Toasts';
import { useSettled } from '../parts/useSettled';
import { itemUnit } from '../workspace/context';
import { chosenSettings } from '../workspace/fit-choices';
import { Warnings } from '../workspace/Warnings';
import { type CaseChoice, ruleTitle, setCases } from './choices';
import './cases.css';

const SECONDS_IN_A_MINUTE = 60;

type Visits = CaseRule & { kind: 'events' };

const keyOf = (rule: CaseRule | null): string =>
  rule?.kind === 'field' ? `field ${rule.field}` : (rule?.kind ?? '');

function VisitSettings({
  rule,
  fields,
  onChange,
}: {
  rule: Visits;
  /** Those that could tell the cameras apart. */
  fields: string[];
  onChange(rule: Visits): void;
}): ReactNode {
  return (
    <div className="visit-settings">
      <div className="stacked">
        Longest gap, in minutes
        <NumberInput
          label="Longest gap, in minutes"
          usual={String(USUAL_GAP_SECONDS / SECONDS_IN_A_MINUTE)}
          value={rule.seconds / SECONDS_IN_A_MINUTE}
          onChange={(minutes) =>
            onChange({
              ...rule,
              seconds: minutes === undefined ? USUAL_GAP_SECONDS : Math.round(minutes * SECONDS_IN_A_MINUTE),
            })
          }
        />
      </div>
      <div className="stacked">
        Cameras
        <Select
          label="Cameras"
          value={rule.within ?? ''}
          options={[
            ['', 'There is only one'],
            ...fields.map((name): [string, string] => [name, `One for each ${name}`]),
          ]}
          onChange={(within) => onChange({ ...rule, within: within || undefined })}
        />
      </div>
    </div>
  );
}

interface PoolingProps {
  project: ProjectSummary;
  rule: CaseRule;
  background: string | null;
  onChange(background: string | null): void;
}

function Pooling({ project, rule, background, onChange }: PoolingProps): ReactNode {
  const { classes, question, questions } = project;
  if (classes.length === 0) return null;
  const item = nounOf(itemUnit(project));
  const forQuestion = questions.length > 1 ? ` for “${question.name}”` : '';
  return (
    <>
      <Radios
        label={`A ${caseNoun(rule)}’s class${forQuestion}`}
        value={background === null ? 'mean' : 'any'}
        options={[
          ['mean', `Every ${item.one} shows it`, 'Such as four scans of one knee. It goes by their mean.'],
          [
            'any',
            `Any ${item.one} may show it`,
            'Such as a heron in two frames of five, where the rest are empty.',
          ],
        ]}
        onChange={(pooling) => onChange(pooling === 'any' ? commonestClass(project) : null)}
      />
      {background !== null && (
        <div className="stacked">
          The class that shows nothing
          <Select
            label="The class that shows nothing"
            value={background}
            options={classes.map(({ name }) => [name, name])}
            onChange={onChange}
          />
        </div>
      )}
    </>
  );
}

const commonestClass = ({ classes }: ProjectSummary): string =>
  bestBy(classes, ({ answered }) => answered).name;

const backgroundOf = ({ cases, classes }: ProjectSummary): string | null =>
  classes.find(({ id }) => id === cases?.background)?.name ?? null;

interface Props {
  project: ProjectSummary;
  first: Required<CaseChoice>;
  close(choice?: CaseChoice): void;
}

function CasesDialog({ project, first, close }: Props): ReactNode {
  const { data: fields } = useRequest('fields.list', {});
  const { data: groupings = [] } = useRequest('estimates.groupings', {});
  const [rule, setRule] = useState(first.rule);
  const [background, setBackground] = useState(first.background);
  // A background that nobody has touched stays unchosen, so that the card can still offer one.
  const choice = rule && background !== backgroundOf(project) ? { rule, background } : { rule };
  const settled = useSettled(JSON.stringify(choice));
  const preview = useRequest(
    'cases.set',
    { ...JSON.parse(settled), apply: false },
    { steadyUntil: [settled, fields], keep: true },
  );
  const isCurrent = preview.isSuccess && !preview.isPlaceholderData && settled === JSON.stringify(choice);

  const visits: Visits =
    first.rule?.kind === 'events' ? first.rule : { kind: 'events', seconds: USUAL_GAP_SECONDS };
  const timed = groupings.filter(({ period }) => period === 'hour').map(({ field }) => field);
  const unsuited = [...timed, ...(itemUnit(project) === 'object' ? MEASURE_FIELDS : [])];
  const untimed = (fields ?? []).map(({ name }) => name).filter((name) => !unsuited.includes(name));
  const rules: CaseRule[] = [
    ...(timed.length > 0 ? [visits] : []),
    ...untimed.map((field): CaseRule => ({ kind: 'field', field })),
  ];
  // The command line can set a rule that is not offered here.
  if (first.rule && !rules.some((each) => keyOf(each) === keyOf(first.rule))) rules.push(first.rule);
  const { many } = nounOf(itemUnit(project));
  return (
    <Dialog
      title="Cases"
      onClose={close}
      action={{ label: 'Save', run: () => close(choice), disabled: !isCurrent }}
    >
      <p className="quiet">
        A case is the {many} that share one result, such as a patient, a well or an animal’s visit. It is
        labelled and counted once, and its {many} never test each other.
      </p>
      <div className="stacked">
        What makes a case
        <div className="row case-rule">
          <Select
            label="What makes a case"
            value={keyOf(rule)}
            options={[null, ...rules].map((each) => [keyOf(each), ruleTitle(each)])}
            onChange={(key) => setRule(rules.find((each) => keyOf(each) === key) ?? null)}
          />
          <Button onClick={showFieldsDialog}>Add a field…</Button>
        </div>
      </div>
      {rule?.kind === 'events' && <VisitSettings rule={rule} fields={untimed} onChange={setRule} />}
      {rule && <Pooling project={project} rule={rule} background={background} onChange={setBackground} />}
      <p className={preview.error ? 'note warning' : 'note case-preview'} role="status">
        {preview.error?.message ?? (preview.data ? caseReportText(preview.data) : 'Counting…')}
      </p>
      <Warnings warnings={preview.error ? [] : (preview.data?.warnings ?? [])} />
    </Dialog>
  );
}

/** The dialog opens on the project's cases, or else on the field that its fits keep together, or else on the offer. */
async function firstChoice(project: ProjectSummary): Promise<Required<CaseChoice>> {
  if (project.cases) return { rule: project.cases.rule, background: backgroundOf(project) };
  const { groupBy } = chosenSettings.get();
  if (groupBy) return { rule: { kind: 'field', field: groupBy }, background: null };
  return (await call('cases.offer', {})) ?? { rule: null, background: null };
}

export const showCasesDialog = (): Promise<void> =>
  attempt(async () => {
    const { project } = await call('app.state', {});
    if (!project) return;
    const first = await firstChoice(project);
    const choice = await showDialog<CaseChoice>((close) => <CasesDialog {...{ project, first, close }} />);
    if (choice) await setCases(choice);
  });
