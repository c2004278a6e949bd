import type { ReactNode } from 'react';
import { UNNAMED_QUESTION } from '../../api/questions';
import { useRequest } from '../backend/queries';
import { Select } from '../parts/controls';

interface Props {
  /** The question's name, which may be a new one. Null where each folder keeps the question that it had. */
  value: string | null | undefined;
  /** Whether the classes are yes and no, and so could answer a tag. */
  offersTags?: boolean;
  onChange(name: string): void;
}

/** Names the question that the classes will answer. A project with only the unnamed question needs no choice. */
export function QuestionChoice({ value, offersTags = false, onChange }: Props): ReactNode {
  const questions = useRequest('app.state', {}).data?.project?.questions ?? [];
  if (questions.every(({ name }) => name === UNNAMED_QUESTION)) return null;
  const options = questions
    .filter(({ name, isTag }) => !isTag || offersTags || name === value)
    .map(({ name }): [string, string] => [name, name]);
  if (value === null) options.unshift(['', 'The one that each folder answered before']);
  else if (value === undefined) options.unshift(['', 'Choose a question']);
  else if (questions.every(({ name }) => name !== value)) options.push([value, `${value} (a new question)`]);
  return (
    <div className="stacked">
      <span>The question that they answer</span>
      <Select
        label="The question that they answer"
        value={value ?? ''}
        options={options}
        onChange={onChange}
      />
    </div>
  );
}
