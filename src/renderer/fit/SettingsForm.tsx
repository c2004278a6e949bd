import { ArrowRight } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { RecipeName } from '../../api/settings';
import { FAMILY_NAMES, type FamilyName } from '../../model/mixture/families/family';
import { FAMILY_TITLES } from '../../model/mixture/families/titles';
import { useRequest } from '../backend/queries';
import { Select } from '../parts/controls';
import { HeatMap } from '../parts/HeatMap';
import { useWorkspace } from '../workspace/context';
import { Picture } from '../workspace/Picture';
import type { Settings } from './useFit';

const FAMILIES: [FamilyName | 'all', string][] = [
  ...FAMILY_NAMES.map((name): [FamilyName, string] => [name, FAMILY_TITLES[name]]),
  ['all', 'All, side by side'],
];
const DESCRIPTORS: [NonNullable<Settings['descriptor']> | '', string][] = [
  ['', 'Automatic'],
  ['shape', 'Shape'],
  ['parts', 'Parts'],
  ['texture', 'Texture'],
  ['shape+parts', 'Shape and parts'],
  ['shape+parts+texture', 'All three'],
];

function Field({ name, help, children }: { name: string; help?: string; children: ReactNode }): ReactNode {
  return (
    <div className="field">
      <span>{name}</span>
      <div className="row">{children}</div>
      {help && <small>{help}</small>}
    </div>
  );
}

/** Empty leaves the choice to Skewmix. */
function NumberInput({
  label,
  value,
  usual,
  onChange,
}: {
  label: string;
  value?: number;
  usual: string;
  onChange(value?: number): void;
}): ReactNode {
  return (
    <input
      type="number"
      aria-label={label}
      min={0}
      step="any"
      placeholder={usual}
      defaultValue={value}
      onChange={({ target }) => onChange(target.value === '' ? undefined : target.valueAsNumber)}
    />
  );
}

function Preview({ settings }: { settings: Settings }): ReactNode {
  const { project } = useWorkspace();
  const [turn, setTurn] = useState(0);
  const id = 1 + ((turn * 7919) % project.counts.items);
  const { recipe, size, resample, noise, offset, seed } = settings;
  const input = { id, settings: { recipe, size, resample, noise, offset, seed } };
  const { data: matrix, error } = useRequest('items.matrix', input, { steadyUntil: [input], keep: true });
  if (error) return <p className="note warning">{error.message}</p>;
  return (
    <button type="button" className="preview" title="Preview another image" onClick={() => setTurn(turn + 1)}>
      <Picture id={id} alt="An image" />
      <ArrowRight />
      {matrix && <HeatMap matrix={matrix} scale="grey" label={`Its ${matrix.length}×${matrix[0].length} matrix`} />}
    </button>
  );
}

type NumberName = { [Name in keyof Settings]-?: Settings[Name] extends number | undefined ? Name : never }[keyof Settings];

export function SettingsForm({
  recipe,
  settings,
  change,
}: {
  recipe: RecipeName;
  settings: Settings;
  change(changes: Settings): void;
}): ReactNode {
  const { project } = useWorkspace();
  const { families = ['skew-t'], cluster } = settings;
  const [sides, setSides] = useState<(number | undefined)[]>([]);
  const [ends, setEnds] = useState<(number | undefined)[]>([settings.groups?.from, settings.groups?.to]);
  const numberField = (name: NumberName, label: string, usual: string, help?: string): ReactNode => (
    <Field name={label} help={help}>
      <NumberInput label={label} value={settings[name]} usual={usual} onChange={(value) => change({ [name]: value })} />
    </Field>
  );
  function resize(rows?: number, cols?: number): void {
    setSides([rows, cols]);
    change({ size: rows || cols ? { rows: rows ?? cols ?? 1, cols: cols ?? rows ?? 1 } : undefined });
  }
  function regroup(from?: number, to?: number): void {
    setEnds([from, to]);
    change({ groups: from || to ? { from: from ?? 1, to: to ?? from ?? 1 } : undefined });
  }
  const usualSide = recipe === 'paper' ? '10' : 'auto';
  return (
    <details className="settings">
      <summary>Settings</summary>
      <Field name="Family" help="The shape of each class. The matrix normal has no skew.">
        <Select
          label="Family"
          value={families.length > 1 ? 'all' : families[0]}
          options={FAMILIES}
          onChange={(name) => change({ families: name === 'all' ? [...FAMILY_NAMES] : [name] })}
        />
      </Field>
      {recipe !== 'auto' && project.hasImages && (
        <>
          <Preview settings={{ ...settings, recipe }} />
          <Field name="Size">
            <NumberInput label="Rows" usual={usualSide} onChange={(rows) => resize(rows, sides[1])} />×
            <NumberInput label="Columns" usual={usualSide} onChange={(cols) => resize(sides[0], cols)} />
          </Field>
          <Field name="Resize">
            <Select
              label="Resize"
              value={settings.resample ?? 'smooth'}
              options={[
                ['smooth', 'Smooth'],
                ['point', 'Point, as the paper'],
              ]}
              onChange={(resample) => change({ resample })}
            />
          </Field>
        </>
      )}
      {recipe === 'paper' && numberField('noise', 'Noise', '2', 'Black pixels get a random value up to this.')}
      {recipe === 'paper' && numberField('offset', 'Offset', '50', 'Other pixels are raised by this.')}
      {recipe === 'auto' && (
        <Field name="Descriptor" help="What the images are compared by.">
          <Select
            label="Descriptor"
            value={settings.descriptor ?? ''}
            options={DESCRIPTORS}
            onChange={(name) => change({ descriptor: name || undefined })}
          />
        </Field>
      )}
      {recipe === 'auto' && numberField('dimensions', 'Dimensions', 'auto')}
      {recipe === 'auto' && !cluster && numberField('perClass', 'Per class', 'auto', 'Components in each class.')}
      <Field
        name="Groups"
        help={cluster ? 'Each number in the range is tried.' : 'More groups than classes looks for new classes.'}
      >
        <NumberInput label="Fewest groups" value={ends[0]} usual="auto" onChange={(from) => regroup(from, ends[1])} />–
        <NumberInput label="Most groups" value={ends[1]} usual="auto" onChange={(to) => regroup(ends[0], to)} />
      </Field>
      <Field name="Choose by" help="ICL also wants groups to be well apart.">
        <Select
          label="Criterion"
          value={settings.criterion ?? 'bic'}
          options={[
            ['bic', 'BIC'],
            ['icl', 'ICL'],
          ]}
          onChange={(criterion) => change({ criterion })}
        />
      </Field>
      {!cluster && numberField('supervision', 'Label weight', '0.5', '0.5 weighs all items alike; 1 uses labelled ones only.')}
      {!cluster && numberField('folds', 'Folds', '5', 'For the score and the confidences. 0 skips both.')}
      {numberField('starts', 'Starts', 'auto')}
      {numberField('maxIterations', 'Iteration limit', 'auto')}
      {numberField('tolerance', 'Tolerance', '0.01', 'Stop when less log-likelihood than this is left to gain.')}
      {numberField('seed', 'Seed', '1')}
    </details>
  );
}
