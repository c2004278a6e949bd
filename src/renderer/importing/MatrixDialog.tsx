import { type ReactNode, useState } from 'react';
import type { MatrixPreview } from '../../api/imports';
import {
  contentsText,
  KEYS_OF_SHAPE,
  keysOf,
  type MatrixChoices,
  type TableLayout,
  unitChangesText,
} from '../../api/matrix-tables';
import { counted, number } from '../../api/wording';
import { useRequest } from '../backend/queries';
import { Assumptions } from '../dialogs/Assumptions';
import { Select } from '../parts/controls';
import { Dialog } from '../parts/Dialog';
import { NamedMatrix } from '../parts/NamedMatrix';
import { Chips } from './Chips';
import { Cells, ColumnPicker } from './table-parts';
import './importing.css';

type Shape = TableLayout['shape'];

const SHAPES: [Shape, string][] = [
  ['long', 'One value'],
  ['wide', 'One unit at one time'],
  ['headings', 'One unit, with headings like weight_3'],
];
const KEY_LABELS = { unit: 'Unit', row: 'Rows', column: 'Columns', value: 'Values' };

/** The keys that are chosen stay, and the others take the first columns that are free. */
function layoutOf(shape: Shape, chosen: string[], columns: string[]): TableLayout {
  const [unit, row = unit, column = unit, value = unit] = new Set([...chosen, ...columns]);
  if (shape === 'long') return { shape, unit, row, column, value };
  return shape === 'wide' ? { shape, unit, row } : { shape, unit };
}

interface PartProps {
  preview: MatrixPreview;
  choices: MatrixChoices;
  change(some: MatrixChoices): void;
}

function LayoutPickers({ preview: { columns, layout: found }, choices, change }: PartProps): ReactNode {
  const layout = choices.layout ?? found;
  const keys = layout ? keysOf(layout) : [];
  // What was said of the other columns may not hold under another layout.
  const choose = (shape: Shape, chosen: string[]): void =>
    change({
      layout: layoutOf(shape, chosen, columns),
      leftOut: undefined,
      classColumn: undefined,
      time: undefined,
    });
  /** A column that has another part already changes places with it. */
  const swapped = (place: number, name: string): string[] =>
    keys.map((key, i) => (i === place ? name : key === name ? keys[place] : key));
  return (
    <div className="pickers">
      <div className="stacked">
        <span>Each line is</span>
        <Select<Shape | ''>
          label="Each line is"
          value={layout?.shape ?? ''}
          options={layout ? SHAPES : [['', 'Choose'], ...SHAPES]}
          onChange={(shape) => shape && choose(shape, keys)}
        />
      </div>
      {layout &&
        KEYS_OF_SHAPE[layout.shape].map((key, place) => (
          <ColumnPicker
            key={key}
            label={KEY_LABELS[key]}
            value={keys[place]}
            names={columns}
            onChange={(name) => name && choose(layout.shape, swapped(place, name))}
          />
        ))}
    </div>
  );
}

function MeaningPickers({ preview: { constants, reading }, choices, change }: PartProps): ReactNode {
  const wanted = choices.classColumn ?? reading?.contents.classColumn ?? '';
  const classColumn = constants.includes(wanted) ? wanted : '';
  return (
    <div className="pickers">
      <div className="stacked">
        <span>Time is</span>
        <Select
          label="Time is"
          value={choices.time ?? reading?.contents.time ?? 'none'}
          options={[
            ['rows', 'The rows'],
            ['columns', 'The columns'],
            ['none', 'Neither side'],
          ]}
          onChange={(time) => change({ time })}
        />
      </div>
      <div className="stacked">
        <span>Class</span>
        <Select
          label="Class"
          value={classColumn}
          options={[['', 'None'], ...constants.map((name): [string, string] => [name, name])]}
          onChange={(name) => change({ classColumn: name })}
        />
      </div>
      {classColumn && (
        <div className="stacked">
          <span>Use the classes as</span>
          <Select
            label="Use the classes as"
            value={choices.as ?? reading?.contents.as ?? 'label'}
            options={[
              ['label', 'Labels, to learn from'],
              ['truth', 'Truth, only for scoring'],
            ]}
            onChange={(as) => change({ as })}
          />
        </div>
      )}
    </div>
  );
}

function Measurements({ preview: { measurements, reading }, choices, change }: PartProps): ReactNode {
  const leftOut = choices.leftOut ?? reading?.contents.leftOut ?? [];
  if (measurements.length < 2) return null;
  return (
    <fieldset className="measurements">
      <legend>Measurements</legend>
      {measurements.map((name) => (
        <label key={name} className="row">
          <input
            type="checkbox"
            checked={!leftOut.includes(name)}
            onChange={({ target }) =>
              change({
                leftOut: target.checked ? leftOut.filter((each) => each !== name) : [...leftOut, name],
              })
            }
          />
          {name}
        </label>
      ))}
    </fieldset>
  );
}

function Findings({ reading }: { reading: NonNullable<MatrixPreview['reading']> }): ReactNode {
  const { contents, first, changes, skipped, warnings } = reading;
  const { layout, sides, classes, fields } = contents;
  return (
    <>
      <p>
        <b>{contentsText(contents)}</b> {unitChangesText(changes)}{' '}
        {fields.length > 0 &&
          `Each unit also keeps its ${new Intl.ListFormat('en-GB').format(fields.map((name) => `“${name}”`))}. `}
        <span className="quiet">The first unit is {first.name}.</span>
      </p>
      <NamedMatrix
        label="The first matrix"
        sides={sides}
        matrix={first.matrix}
        corner={layout.shape === 'headings' ? undefined : layout.row}
      />
      {classes.length > 0 && (
        <Chips label="Classes" entries={classes.map(({ name, items }) => [name, number(items)])} />
      )}
      {skipped.length + warnings.length > 0 && (
        <div className="note warning findings" tabIndex={0}>
          {skipped.length > 0 && (
            <p>
              {counted(skipped.length, 'unit')} will be skipped, such as {skipped[0].path}:{' '}
              {skipped[0].reason}.
            </p>
          )}
          {warnings.map(({ message }) => (
            <p key={message}>{message}</p>
          ))}
        </div>
      )}
    </>
  );
}

export function MatrixDialog({
  file,
  close,
}: {
  file: string;
  close(choices?: MatrixChoices): void;
}): ReactNode {
  const [choices, setChoices] = useState<MatrixChoices>({});
  const change = (some: MatrixChoices): void => setChoices({ ...choices, ...some });
  const request = useRequest(
    'matrices.preview',
    { file, ...choices },
    { steadyUntil: [file, choices], keep: true },
  );
  const { data: preview, error } = request;
  const problem = preview?.problem
    ? `${preview.problem[0].toUpperCase()}${preview.problem.slice(1)}.`
    : error?.message;
  return (
    <Dialog
      wide
      title={`Import ${file.split(/[\\/]/).pop()}`}
      onClose={close}
      action={{
        label: 'Import',
        run: () => close(choices),
        disabled: !preview?.reading || request.isPlaceholderData,
      }}
    >
      {!preview && !error && <p className="quiet">Reading the table…</p>}
      {preview && preview.columns.length > 0 && (
        <>
          <Cells preview={preview} chosen={preview.layout ? keysOf(preview.layout) : []} />
          <LayoutPickers {...{ preview, choices, change }} />
          {preview.reading && <MeaningPickers {...{ preview, choices, change }} />}
          <Measurements {...{ preview, choices, change }} />
        </>
      )}
      {problem && (
        <p className="note warning" role="alert">
          {problem}
        </p>
      )}
      <Assumptions
        made={preview?.assumptions}
        chosen={choices.assume}
        onChange={(assume) => change({ assume })}
      />
      {preview?.reading && <Findings reading={preview.reading} />}
    </Dialog>
  );
}
