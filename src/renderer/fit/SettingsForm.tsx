import { ArrowRight } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { RECIPE_TITLES, RESIZE_WORDS } from '../../api/run-wording';
import { RESAMPLINGS, type RecipeName } from '../../api/settings';
import { FAMILY_NAMES, type FamilyName } from '../../model/mixture/families/family';
import { FAMILY_TITLES } from '../../model/mixture/families/titles';
import { useRequest } from '../backend/queries';
import { CasesField } from '../cases/controls';
import { Button, Select } from '../parts/controls';
import { Field, NumberInput, NumberPair } from '../parts/Field';
import { HeatMap } from '../parts/HeatMap';
import { NetworkSettings } from '../pretrained/NetworkSettings';
import { itemUnit, useWorkspace } from '../workspace/context';
import { chosenSettings } from '../workspace/fit-choices';
import { Picture } from '../workspace/Picture';
import type { Fitting, Settings } from '../workspace/task-view';
import { ScaleSettings } from './ScaleSettings';

const FAMILIES: [FamilyName | 'all', string][] = [
  ...FAMILY_NAMES.map((name): [FamilyName, string] => [name, FAMILY_TITLES[name]]),
  ['all', 'All, side by side'],
];
const RECIPE_HELP: Record<RecipeName, string> = {
  auto: 'Skewmix chooses the features. This is nearly always best.',
  paper: 'Small grey images, prepared as in the paper. Use it to see the model’s parameters.',
  plain: 'The values exactly as they are, for matrices that are not pictures.',
};

const UNSET_BY_A_RECIPE: Settings = {
  size: undefined,
  resample: undefined,
  noise: undefined,
  offset: undefined,
  rowScale: undefined,
  columnScale: undefined,
  bootstrap: undefined,
};

const PREVIEWED = 5000;
/** A prime, so that each click jumps far from the last image, and comes round to all of them. */
const PREVIEW_STRIDE = 7919;

function Preview({ settings }: { settings: Settings }): ReactNode {
  const { project } = useWorkspace();
  const [turn, setTurn] = useState(0);
  const ids =
    useRequest(
      'items.list',
      { limit: PREVIEWED },
      { steadyUntil: ['preview', project.contents], byItem: true },
    ).data?.ids ?? [];
  const id = ids[(turn * PREVIEW_STRIDE) % ids.length];
  const { recipe, size, resample, noise, offset, seed } = settings;
  const input = { id, settings: { recipe, size, resample, noise, offset, seed } };
  const { data: matrix, error } = useRequest('items.matrix', id ? input : null, {
    steadyUntil: [input],
    keep: true,
  });
  if (!id) return null;
  if (error) return <p className="note warning">{error.message}</p>;
  return (
    <button type="button" className="preview" title="Preview another image" onClick={() => setTurn(turn + 1)}>
      <Picture id={id} alt="An image" />
      <ArrowRight />
      {matrix && (
        <HeatMap matrix={matrix} scale="grey" label={`Its ${matrix.length}×${matrix[0].length} matrix`} />
      )}
    </button>
  );
}

type NumberName = {
  [Name in keyof Settings]-?: Settings[Name] extends number | undefined ? Name : never;
}[keyof Settings];

export function GroupsField({
  name,
  help,
  fitting: { settings, change },
}: {
  name: string;
  help: string;
  fitting: Fitting;
}): ReactNode {
  return (
    <Field name={name} help={help}>
      <NumberPair
        labels={['Fewest groups', 'Most groups']}
        between="to"
        usual="auto"
        value={[settings.groups?.from, settings.groups?.to]}
        onChange={([from, to]) =>
          change({ groups: from || to ? { from: from ?? 1, to: to ?? from ?? 1 } : undefined })
        }
      />
    </Field>
  );
}

/** The settings of a mixture. Without labels, the number of groups is asked for beside the button. */
export function SettingsForm({ fitting, usesLabels }: { fitting: Fitting; usesLabels: boolean }): ReactNode {
  const { project } = useWorkspace();
  const { settings, change } = fitting;
  const { families = ['skew-t'] } = settings;
  const recipes: RecipeName[] =
    project.hasImages || project.counts.items === 0 ? ['auto', 'paper', 'plain'] : ['plain'];
  const recipe = settings.recipe ?? recipes[0];
  // Settings are remembered, so the closed fold says when any is not the usual one.
  const changed = Object.keys(settings).filter(
    (name) => name !== 'task' && (usesLabels || name !== 'groups'),
  ).length;
  const numberField = (name: NumberName, label: string, usual: string, help?: string): ReactNode => (
    <Field name={label} help={help}>
      <NumberInput
        label={label}
        value={settings[name]}
        usual={usual}
        onChange={(value) => change({ [name]: value })}
      />
    </Field>
  );
  const usualSide = recipe === 'paper' ? '10' : 'auto';
  return (
    <details className="settings">
      <summary>
        <span>Settings</span>
        {changed > 0 && <small> · {changed} changed</small>}
      </summary>
      <Field name="Recipe" help={RECIPE_HELP[recipe]}>
        <Select
          label="Recipe"
          value={recipe}
          options={recipes.map((name) => [name, RECIPE_TITLES[name]])}
          onChange={(name) =>
            change({
              ...UNSET_BY_A_RECIPE,
              recipe: name === recipes[0] ? undefined : name,
            })
          }
        />
      </Field>
      <Field
        name="Family"
        help="The kind of distribution that each class is given. All but the matrix normal can be lopsided."
      >
        <Select
          label="Family"
          value={families.length > 1 ? 'all' : families[0]}
          options={FAMILIES}
          onChange={(name) => change({ families: name === 'all' ? [...FAMILY_NAMES] : [name] })}
        />
      </Field>
      <ScaleSettings recipe={recipe} settings={settings} change={change} />
      {recipe !== 'auto' && project.hasImages && (
        <>
          <Preview settings={{ ...settings, recipe }} />
          <Field name="Size">
            <NumberPair
              labels={['Rows', 'Columns']}
              between="×"
              usual={usualSide}
              value={[settings.size?.rows, settings.size?.cols]}
              onChange={([rows, cols]) =>
                change({
                  size: rows || cols ? { rows: rows ?? cols ?? 1, cols: cols ?? rows ?? 1 } : undefined,
                })
              }
            />
          </Field>
          <Field name="Resize" help="The paper’s own resize loses detail, so it makes more mistakes.">
            <Select
              label="Resize"
              value={settings.resample ?? 'smooth'}
              options={RESAMPLINGS.map((name) => [name, RESIZE_WORDS[name].title])}
              onChange={(resample) => change({ resample })}
            />
          </Field>
        </>
      )}
      {recipe === 'paper' &&
        numberField('noise', 'Noise', '2', 'Black pixels get a random value up to this.')}
      {recipe === 'paper' && numberField('offset', 'Offset', '50', 'Other pixels are raised by this.')}
      {recipe === 'auto' && <NetworkSettings fitting={fitting} />}
      {recipe === 'auto' &&
        numberField(
          'dimensions',
          'Dimensions',
          'auto',
          `How many numbers describe each ${itemUnit(project)}.`,
        )}
      {recipe === 'auto' &&
        usesLabels &&
        numberField(
          'perClass',
          'Per class',
          'auto',
          'How many distributions make up each class. More suit a varied class.',
        )}
      {usesLabels && (
        <GroupsField
          name="Groups"
          help="Ask for more groups than classes to look for new classes."
          fitting={fitting}
        />
      )}
      {usesLabels && <CasesField />}
      <Field
        name="Choose by"
        help="How the best of several fits is picked. ICL prefers groups that lie well apart."
      >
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
      {usesLabels &&
        numberField(
          'supervision',
          'Label weight',
          '0.5',
          'At 0.5 the labelled and the unlabelled count the same. Higher values trust the labels more.',
        )}
      {usesLabels &&
        numberField(
          'folds',
          'Folds',
          '5',
          'The labels are split into this many parts, to test the model. 0 skips the test.',
        )}
      {numberField('starts', 'Starts', 'auto', 'How many starting points are tried.')}
      {numberField('maxIterations', 'Iteration limit', 'auto')}
      {numberField(
        'tolerance',
        'Tolerance',
        '0.01',
        'The fit stops when it has less than this left to gain, in log-likelihood.',
      )}
      {recipe !== 'auto' &&
        numberField(
          'bootstrap',
          'Resamples',
          '0',
          'For standard errors, the fit is repeated on this many resamples of the items. Try 200.',
        )}
      {numberField('seed', 'Seed', '1', 'The same seed always gives the same result.')}
      <Button
        className="small"
        disabled={changed === 0}
        onClick={() => chosenSettings.set({ task: settings.task })}
      >
        Reset the settings
      </Button>
    </details>
  );
}
