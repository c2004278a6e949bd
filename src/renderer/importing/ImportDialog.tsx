import { type ReactNode, useState } from 'react';
import { accountText } from '../../api/accounts';
import type { Assume } from '../../api/assumptions';
import {
  type ChangedPixels,
  type ClassChoice,
  type FolderMeaning,
  type FoundClass,
  forecastText,
  type ImportChoices,
  type LikelyMeaning,
  type SourceSurvey,
} from '../../api/imports';
import { NO, YES } from '../../api/questions';
import type { Reply } from '../../api/requests';
import { counted, number } from '../../api/wording';
import { sum } from '../../model/numeric/arrays';
import { call } from '../backend/connection';
import { useRequest } from '../backend/queries';
import { Assumptions } from '../dialogs/Assumptions';
import { Radios, Select } from '../parts/controls';
import { Dialog } from '../parts/Dialog';
import { attempt } from '../parts/Toasts';
import { Chips } from './Chips';
import { FrameRate, isValidRate } from './FrameRate';
import { Levels, type Meanings } from './Levels';
import { QuestionChoice } from './QuestionChoice';
import './importing.css';

/** Whether the user has anything to decide before this import. */
export const hasQuestions = ({
  choices,
  levels,
  carried,
  stacks,
  videos,
  assumptions,
}: SourceSurvey): boolean =>
  assumptions.length + choices.length + carried.length + stacks + videos > 0 ||
  levels.some(({ field }) => field !== null);

const chipsOf = (classes: FoundClass[]): [string, string][] =>
  classes.map(({ name, files }) => [name, number(files)]);

/** A rehearsal holds up the back end, so with more known images than this only the import itself gives the account. */
const MOST_REHEARSED = 50_000;

interface Props {
  sources: string[];
  survey: SourceSurvey;
  /** Left out for a new project. */
  forecast?: Reply<'import.forecast'>;
  close(choices?: ImportChoices): void;
}

/** Other assumptions give other files, and perhaps other classes, so the form begins again. */
export function ImportDialog({ sources, survey, forecast, close }: Props): ReactNode {
  const [shown, setShown] = useState({ survey, forecast, assume: {} as Assume });
  const onAssume = (assume: Assume): Promise<void> =>
    attempt(async () =>
      setShown({
        assume,
        survey: await call('import.survey', { sources, assume }),
        forecast: forecast && (await call('import.forecast', { sources, assume })),
      }),
    );
  return <ImportForm key={JSON.stringify(shown.assume)} {...{ sources, close, onAssume }} {...shown} />;
}

/** The level that gave the classes last time gives them again. */
function firstMeanings({ choices, levels, likeliest }: SourceSurvey, likely: LikelyMeaning[]): Meanings {
  const isRemembered = ({ from }: ClassChoice): boolean =>
    likely.some((each) => each.from === from && each.isRemembered);
  const keepsGuess = !choices.some(isRemembered) || (likeliest >= 0 && isRemembered(choices[likeliest]));
  const choice = keepsGuess ? likeliest : choices.findIndex(isRemembered);
  return {
    choice,
    fields: levels.map((level) => (!keepsGuess && level.choice === choice ? null : level.field)),
  };
}

function ImportForm({
  sources,
  survey,
  forecast,
  close,
  assume,
  onAssume,
}: Props & { assume: Assume; onAssume(assume: Assume): void }): ReactNode {
  const [changed, setChanged] = useState<ChangedPixels>('auto');
  const [typedEvery, setEvery] = useState<number>();
  const every = isValidRate(typedEvery) ? typedEvery : undefined;
  const isAsForecast = !forecast || (changed === 'auto' && every === undefined);
  const chosen = useRequest('import.forecast', isAsForecast ? null : { sources, changed, every, assume }, {
    steadyUntil: [changed, every],
  });
  const expected = isAsForecast ? forecast : chosen.data;
  const { choices, carried } = survey;
  const [meanings, setMeanings] = useState(() => firstMeanings(survey, forecast?.meanings ?? []));
  const choice: ClassChoice | undefined = choices[meanings.choice];
  const likely = forecast?.meanings.find(({ from }) => from === (choice?.from ?? 'auto'));
  const [chosenMeaning, setMeaning] = useState<FolderMeaning>();
  const meaning = chosenMeaning ?? likely?.role ?? 'label';
  const classes = [...(choice?.classes ?? []), ...carried];
  const [chosenQuestion, setQuestion] = useState<string>();
  const givesAnswers = classes.length > 0 && meaning !== 'ignore';
  const likelyQuestion = givesAnswers ? likely?.question : (survey.annotationsQuestion ?? undefined);
  const question = likelyQuestion === undefined ? undefined : chosenQuestion || likelyQuestion;
  const [arrays, setArrays] = useState<'guess' | 'images' | 'matrices'>('guess');
  const classless =
    choice && carried.length === 0 ? survey.files - sum(choice.classes.map(({ files }) => files)) : 0;
  const request: ImportChoices = {
    folders: choice ? meaning : 'ignore',
    carried: classes.length > 0 ? meaning : 'ignore',
    question: question ?? undefined,
    changed,
    every,
    assume,
    classesFrom: choice?.from,
    fields: meanings.fields.map((name) => name ?? ''),
    arrays: arrays === 'guess' ? undefined : arrays,
  };
  const held = expected ? expected.unchanged + expected.moved + expected.updated : 0;
  const { data: account } = useRequest(
    'import.rehearse',
    givesAnswers && held > 0 && held <= MOST_REHEARSED ? { sources, ...request } : null,
    { steadyUntil: [meaning, question, changed, choice?.from] },
  );
  const changes = account && accountText(account, 'planned');
  return (
    <Dialog
      title={`Import “${survey.name}”`}
      onClose={close}
      action={{
        label: 'Import',
        run: () => close(request),
        disabled: chosen.isFetching || !isValidRate(typedEvery),
      }}
    >
      <p className="quiet">
        Found {counted(survey.files, 'file')}
        {choice && ` and ${counted(choice.classes.length, 'class', 'classes')}`}.
        {classless > 0 && ` ${counted(classless, 'file has', 'files have')} no class.`}
      </p>
      {forecast && (
        <p role="status">
          {expected ? forecastText(expected) : (chosen.error?.message ?? 'Comparing the images…')}
          {changes && ` ${changes}${expected?.added ? ' That leaves out the new images.' : ''}`}
        </p>
      )}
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
      <Assumptions made={survey.assumptions} chosen={assume} onChange={onAssume} />
      <Levels survey={survey} meanings={meanings} onChange={setMeanings} />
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
      {question !== undefined && (
        <QuestionChoice
          value={question}
          offersTags={givesAnswers && classes.every(({ name }) => name === YES || name === NO)}
          onChange={setQuestion}
        />
      )}
      {survey.videos > 0 && (
        <FrameRate survey={survey} every={typedEvery} usual={forecast?.every} onChange={setEvery} />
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
