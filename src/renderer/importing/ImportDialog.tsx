import { type ReactNode, useState } from 'react';
import {
  type ChangedPixels,
  type ClassChoice,
  type FolderMeaning,
  type FoundClass,
  forecastText,
  type ImportChoices,
  type ImportForecast,
  type SourceSurvey,
} from '../../api/imports';
import { counted, number } from '../../api/wording';
import { sum } from '../../model/numeric/arrays';
import { useRequest } from '../backend/queries';
import { Radios, Select } from '../parts/controls';
import { Dialog } from '../parts/Dialog';
import { Chips } from './Chips';
import './importing.css';

/** Whether the user has anything to decide before this import. */
export const hasQuestions = ({ choices, carried, stacks }: SourceSurvey): boolean => choices.length + carried.length + stacks > 0;

const EXAMPLES = 2;

function titleOf({ from, classes }: ClassChoice): string {
  const where = from === 'auto' ? 'Folder names' : from === 'names' ? 'File names' : `Folders at level ${from}`;
  const examples = classes.slice(0, EXAMPLES).map(({ name }) => name);
  return `${where}: ${examples.join(', ')}${classes.length > EXAMPLES ? '…' : ''}`;
}

const chipsOf = (classes: FoundClass[]): [string, string][] => classes.map(({ name, files }) => [name, number(files)]);

interface Props {
  sources: string[];
  survey: SourceSurvey;
  /** Left out for a new project. */
  forecast?: ImportForecast;
  close(choices?: ImportChoices): void;
}

export function ImportDialog({ sources, survey, forecast, close }: Props): ReactNode {
  const [changed, setChanged] = useState<ChangedPixels>('auto');
  const chosen = useRequest('import.forecast', changed === 'auto' ? null : { sources, changed }, { steadyUntil: [changed] });
  const expected = changed === 'auto' ? forecast : chosen.data;
  const { choices, carried } = survey;
  const [picked, setPicked] = useState(0);
  const choice: ClassChoice | undefined = choices[picked];
  const isLikely = carried.length > 0 || (choices[0]?.from === 'auto' && choices[0].classes.length > 1);
  const [meaning, setMeaning] = useState<FolderMeaning>(isLikely ? 'label' : 'ignore');
  const [arrays, setArrays] = useState<'guess' | 'images' | 'matrices'>('guess');
  const classless = choice && carried.length === 0 ? survey.files - sum(choice.classes.map(({ files }) => files)) : 0;
  const run = (): void =>
    close({
      folders: choice ? meaning : 'ignore',
      carried: meaning,
      changed,
      classesFrom: choice?.from,
      arrays: arrays === 'guess' ? undefined : arrays,
    });

  function pick(value: string): void {
    setPicked(Number(value));
    if (meaning === 'ignore') setMeaning('label');
  }
  return (
    <Dialog title={`Import ${survey.name}`} onClose={close} action={{ label: 'Import', run, disabled: chosen.isFetching }}>
      <p className="quiet">
        Found {counted(survey.files, 'file')}
        {choice && ` and ${counted(choice.classes.length, 'class', 'classes')}`}.
        {classless > 0 && ` ${counted(classless, 'file has', 'files have')} no class.`}
      </p>
      {forecast && <p role="status">{expected ? forecastText(expected) : (chosen.error?.message ?? 'Comparing the images…')}</p>}
      {forecast && forecast.updated + forecast.replaced + forecast.otherFolders.length > 0 && (
        <div className="stacked">
          <span>Where a file shows other pixels than before</span>
          <Select
            label="Where a file shows other pixels than before"
            value={changed}
            options={[
              ['auto', 'Let Skewmix tell edits from other pictures'],
              ['update', 'It is an edit, and keeps its label'],
              ['add', 'It is another picture'],
            ]}
            onChange={(value) => chosen.isFetching || setChanged(value)}
          />
        </div>
      )}
      {choice && (
        <div className="stacked">
          <span>Take the classes from</span>
          <Select
            label="Take the classes from"
            value={String(picked)}
            options={choices.map((each, i) => [String(i), titleOf(each)])}
            onChange={pick}
          />
        </div>
      )}
      {choice && <Chips label="Classes" entries={chipsOf(choice.classes)} />}
      {carried.length > 0 && (
        <div className="stacked">
          <span>Classes stored with the images</span>
          <Chips label="Classes stored with the images" entries={chipsOf(carried)} />
        </div>
      )}
      {(choice || carried.length > 0) && (
        <Radios
          label="Use the classes as"
          value={meaning}
          onChange={setMeaning}
          options={[
            ['label', 'Labels', 'Skewmix learns from them.'],
            ['truth', 'Withheld truth', 'Hidden while it learns, and used only to score it.'],
            ['ignore', 'Nothing', 'Import the images without labels.'],
          ]}
        />
      )}
      {survey.stacks > 0 && (
        <div className="stacked">
          <span>Read arrays as</span>
          <Select
            label="Read arrays as"
            value={arrays}
            options={[
              ['guess', 'Whatever their shape suggests'],
              ['images', 'Images'],
              ['matrices', 'Matrices, with their exact values'],
            ]}
            onChange={setArrays}
          />
        </div>
      )}
    </Dialog>
  );
}
