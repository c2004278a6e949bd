// Asks what each level of folders means.
import type { ReactNode } from 'react';
import type { SourceSurvey } from '../../api/imports';
import { Select } from '../parts/controls';

export interface Meanings {
  /** The survey's choice that gives the classes, or −1. */
  choice: number;
  /** For each level, the name of its field, or null. */
  fields: (string | null)[];
}

interface Row {
  title: string;
  examples: string[];
  choice: number;
  /** Its place among the levels, for a row that is one. */
  level?: number;
}

const EXAMPLES = 3;

/** A level that holds one folder says nothing, unless it is a field or the only class. */
function rowsOf({ levels, choices }: SourceSurvey): Row[] {
  const ofLevels = levels
    .filter(({ examples, field, choice }) => examples.length > 1 || field !== null || choice >= 0)
    .map(
      ({ level, examples, choice }): Row => ({
        title: levels.length > 1 ? `Folders at level ${level}` : 'Folder names',
        examples,
        choice,
        level: level - 1,
      }),
    );
  const others = choices.flatMap(({ from, classes }, choice): Row[] =>
    levels.some((each) => each.choice === choice)
      ? []
      : [
          {
            title: from === 'names' ? 'File names' : 'Folders at several levels',
            examples: classes.slice(0, EXAMPLES + 1).map(({ name }) => name),
            choice,
          },
        ],
  );
  return [...ofLevels, ...others];
}

export function Levels({
  survey,
  meanings,
  onChange,
}: {
  survey: SourceSurvey;
  meanings: Meanings;
  onChange(meanings: Meanings): void;
}): ReactNode {
  const rows = rowsOf(survey);
  if (rows.length === 0) return null;
  const withField = (level: number | undefined, name: string | null): Meanings['fields'] =>
    meanings.fields.map((each, i) => (i === level ? name : each));
  return (
    <fieldset className="levels">
      <legend>What do these names mean?</legend>
      {rows.map(({ title, examples, choice, level }, place) => {
        const field = level === undefined ? null : meanings.fields[level];
        // Two levels with the same names are one choice, and the first of them shows it.
        const isClass =
          choice >= 0 &&
          choice === meanings.choice &&
          rows.findIndex((row) => row.choice === choice) === place;
        function change(meaning: string): void {
          const guess = level === undefined ? null : survey.levels[level].field;
          onChange({
            choice: meaning === 'class' ? choice : isClass ? -1 : meanings.choice,
            fields: withField(
              level,
              meaning === 'field' ? (guess ?? (meanings.fields.includes('site') ? '' : 'site')) : null,
            ),
          });
        }
        const options: ([string, string] | false)[] = [
          choice >= 0 && ['class', 'Class'],
          level !== undefined && ['field', 'Field'],
          ['nothing', 'Nothing'],
        ];
        return (
          <div key={title}>
            <span>
              <b className="truncate">
                {examples.slice(0, EXAMPLES).join(', ')}
                {examples.length > EXAMPLES && '…'}
              </b>
              <small>{title}</small>
            </span>
            <Select<string>
              label={title}
              value={isClass ? 'class' : field === null ? 'nothing' : 'field'}
              options={options.filter((option) => option !== false)}
              onChange={change}
            />
            {field !== null && (
              <input
                type="text"
                aria-label={`${title}: name of the field`}
                placeholder="Its name"
                required
                maxLength={200}
                value={field}
                onChange={({ target }) => onChange({ ...meanings, fields: withField(level, target.value) })}
              />
            )}
          </div>
        );
      })}
      {survey.levels.length > 0 && (
        <small>
          A class is what Skewmix learns to tell apart. A field, such as the site, is something to count by.
        </small>
      )}
    </fieldset>
  );
}
