import type { ReactNode } from 'react';
import { describeScale } from '../../api/scale-wording';
import type { RecipeName } from '../../api/settings';
import {
  AUTO_SCALE,
  FREE_SCALES,
  findScale,
  nameOf,
  type Scales,
  type Side,
  sideScales,
} from '../../model/mixture/scales/names';
import { Select } from '../parts/controls';
import { Field, NumberInput } from '../parts/Field';

interface Props {
  recipe: RecipeName;
  settings: Partial<Scales>;
  change(scales: Partial<Scales>): void;
}

/** The smallest number that every side of two or more lines can take. */
const FIRST_RANK = 1;

function ScaleField({
  side,
  label,
  help,
  recipe,
  settings,
  change,
}: Props & { side: Side; label: string; help: string }): ReactNode {
  const current = findScale(side, settings[side] ?? '');
  const rank = current?.rank || FIRST_RANK;
  // Left out, the scale is the recipe's own choice under `auto`, and otherwise free.
  const usual = recipe === 'auto' ? '' : FREE_SCALES[side];
  const structures = sideScales(side, [rank]).map((scale): [string, string] => {
    const name = nameOf(side, scale);
    return [name, scale.structure.rank ? scale.structure.title : describeScale(side, name)];
  });
  const ranked = current?.structure.rank;
  return (
    <>
      <Field name={label} help={help}>
        <Select
          label={label}
          value={settings[side] ?? usual}
          options={[
            ...(usual ? [] : [['', 'Automatic'] as [string, string]]),
            [AUTO_SCALE, 'Try several'],
            ...structures,
          ]}
          onChange={(name) => change({ [side]: name === usual ? undefined : name })}
        />
      </Field>
      {ranked && (
        <Field name={current.structure.title}>
          <NumberInput
            label={`${label}: number of ${ranked.noun}s`}
            value={rank}
            usual={String(FIRST_RANK)}
            onChange={(typed) =>
              change({
                [side]: nameOf(side, { ...current, rank: Math.max(FIRST_RANK, Math.round(typed || 0)) }),
              })
            }
          />
        </Field>
      )}
    </>
  );
}

/** The rows of the settings that constrain Σ and Ψ. The automatic recipe's matrices have one row, so it has only Ψ. */
export function ScaleSettings(props: Props): ReactNode {
  if (props.recipe === 'auto')
    return (
      <ScaleField
        {...props}
        side="columnScale"
        label="Scale"
        help="How the features may vary together within a class. A simpler structure needs less data."
      />
    );
  return (
    <>
      <ScaleField
        {...props}
        side="rowScale"
        label="Row scale"
        help="How the rows may vary together. A simpler structure needs fewer items."
      />
      <ScaleField
        {...props}
        side="columnScale"
        label="Column scale"
        help="The same for the columns. Lags suit a side that is time."
      />
    </>
  );
}
