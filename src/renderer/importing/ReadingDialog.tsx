import { type ReactNode, useState } from 'react';
import type { ReadingChoices, ReadingSummary } from '../../api/imports';
import { range as countUpTo } from '../../model/numeric/arrays';
import { useRequest } from '../backend/queries';
import { Radios, Segmented, Select } from '../parts/controls';
import { Dialog } from '../parts/Dialog';
import './importing.css';

const COLOURS = ['Red', 'Green', 'Blue'];

function Bands({
  count,
  bands,
  onChange,
}: {
  count: number;
  bands: number[];
  onChange(bands: number[]): void;
}): ReactNode {
  const options = countUpTo(count).map((band): [string, string] => [String(band + 1), `Band ${band + 1}`]);
  return (
    <div className="pickers">
      {bands.map((band, i) => {
        const colour = bands.length === 1 ? 'Grey' : COLOURS[i];
        return (
          <div key={colour} className="stacked">
            <span className="quiet">{colour}</span>
            <Select
              label={colour}
              value={String(band)}
              options={options}
              onChange={(value) => onChange(bands.map((each, j) => (i === j ? Number(value) : each)))}
            />
          </div>
        );
      })}
    </div>
  );
}

/** Two bands are cyan and red, which is the second as red and the first as green and blue. */
const asColours = (bands: number[]): number[] =>
  bands.length === 2 ? [bands[1], bands[0], bands[0]] : bands;

/** The same choice by any spelling is no change. */
const spelled = (choices: ReadingChoices): string => JSON.stringify([choices.range, choices.bands]);

export function ReadingDialog({
  reading,
  close,
}: {
  reading: ReadingSummary;
  close(choices?: ReadingChoices): void;
}): ReactNode {
  const { range, bandCount } = reading;
  const usualBands = asColours([1, 2, 3].slice(0, bandCount));
  const [kind, setKind] = useState<'auto' | 'chosen' | 'each'>(
    range === 'each' ? 'each' : reading.isRangeChosen ? 'chosen' : 'auto',
  );
  const [bounds, setBounds] = useState(
    range && range !== 'each'
      ? [range.low, range.high].map((value) => String(Number(value.toPrecision(6))))
      : ['', ''],
  );
  const [bands, setBands] = useState(asColours(reading.bands ?? usualBands));
  const [low, high] = bounds.map((text) => (text.trim() ? Number(text) : Number.NaN));
  const choices: ReadingChoices = {
    range: range === null ? undefined : kind === 'chosen' ? { low, high } : kind,
    bands: bandCount < 2 ? undefined : String(bands) === String(usualBands) ? 'auto' : bands,
  };
  const [before] = useState(spelled(choices));
  const isValid = kind !== 'chosen' || low < high;
  const { data: preview } = useRequest('import.preview', isValid ? choices : null, {
    steadyUntil: [spelled(choices)],
    keep: true,
  });

  return (
    <Dialog
      wide
      title="Range and bands"
      onClose={close}
      action={{
        label: 'Apply',
        run: () => close(choices),
        disabled: !isValid || spelled(choices) === before,
      }}
    >
      <div className="previews">
        {preview?.map(({ id, url }) => (
          <img key={id} className="picture" src={url} alt="An item, with these settings" />
        ))}
      </div>
      {range !== null && (
        <Radios
          label="Which values are black and white?"
          value={kind}
          onChange={setKind}
          options={[
            [
              'auto',
              'Automatic',
              'One range for all images, which leaves out no-data values and hot pixels.',
            ],
            [
              'chosen',
              'The range below',
              'One range for all images. Values outside it become black or white.',
            ],
            [
              'each',
              'Each image’s own',
              'Every image has full contrast, but brightness no longer compares between images.',
            ],
          ]}
        />
      )}
      {range !== null && kind !== 'each' && (
        <div className="pickers">
          {['Black', 'White'].map((end, i) => (
            <label key={end} className="stacked">
              <span className="quiet">{end}</span>
              <input
                type="number"
                step="any"
                value={bounds[i]}
                onChange={({ target }) => {
                  setBounds(bounds.map((each, j) => (i === j ? target.value : each)));
                  setKind('chosen');
                }}
              />
            </label>
          ))}
        </div>
      )}
      {!isValid && <p className="note warning">White must be a higher number than black.</p>}
      {bandCount > 1 && (
        <div className="stacked">
          <div className="row">
            <span className="grow question">Which of the {bandCount} bands are shown and used?</span>
            <Segmented
              label="Bands"
              value={bands.length === 1 ? 'grey' : 'colour'}
              options={[
                ['colour', 'Three, in colour'],
                ['grey', 'One, in grey'],
              ]}
              onChange={(value) => setBands(value === 'grey' ? bands.slice(0, 1) : usualBands)}
            />
          </div>
          <Bands count={bandCount} bands={bands} onChange={setBands} />
        </div>
      )}
      <p className="quiet">
        The images are read again from their files. Labels stay; classify again afterwards.
      </p>
    </Dialog>
  );
}
