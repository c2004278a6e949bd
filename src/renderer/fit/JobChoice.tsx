import type { ReactNode } from 'react';
import type { Noun } from '../../api/nouns';
import type { TaskName } from '../../api/tasks';
import { preference } from '../backend/preferences';
import { askAndCut } from '../importing/CutDialog';
import { chooseAndJudge } from '../importing/flows';
import { attempt } from '../parts/Toasts';
import { useWorkspace } from '../workspace/context';
import { chooseTask } from '../workspace/fit-choices';

const disc = (x: number, y: number, className = ''): ReactNode => (
  <circle cx={x} cy={y} r={5} className={className} />
);
const square = (x: number, y: number): ReactNode => (
  <rect x={x - 5} y={y - 5} width={10} height={10} rx={2} className="marked" />
);

/** Whether the card has had its answer. Cutting and judging answer it only if their dialogs are finished. */
export const jobChosen = preference<boolean>('project', 'jobChosen', false);

function chooseJob(task: TaskName): void {
  jobChosen.set(true);
  chooseTask(task);
}

const JOBS: { title(noun: Noun): string; picture: ReactNode; begin(): unknown }[] = [
  {
    title: ({ many }) => `Sort the ${many} into classes`,
    picture: (
      <>
        {disc(10, 11)}
        {disc(24, 11)}
        {disc(38, 11)}
        {square(10, 26)}
        {square(24, 26)}
      </>
    ),
    begin: () => chooseJob('classify'),
  },
  {
    title: () => 'Find groups that look alike',
    picture: (
      <>
        {disc(8, 12)}
        {disc(19, 8)}
        {disc(16, 20)}
        {disc(31, 28, 'marked')}
        {disc(40, 20, 'marked')}
      </>
    ),
    begin: () => chooseJob('cluster'),
  },
  {
    title: () => 'Find the faulty ones',
    picture: (
      <>
        {disc(10, 11)}
        {disc(24, 11)}
        {disc(38, 11)}
        {disc(10, 26)}
        <path d="M24 26l4-3a5 5 0 1 0 0 6z" className="marked" />
        {disc(38, 26)}
      </>
    ),
    begin: () => chooseJob('inspect'),
  },
  {
    title: () => 'Count the things in each image',
    picture: (
      <>
        <rect x={2} y={2} width={44} height={32} rx={3} />
        {disc(13, 12, 'marked')}
        {disc(33, 14, 'marked')}
        {disc(21, 25, 'marked')}
      </>
    ),
    begin: () => attempt(() => askAndCut()),
  },
  {
    title: () => 'Judge my model',
    picture: (
      <>
        {square(10, 11)}
        {disc(24, 11)}
        {disc(38, 11)}
        {disc(10, 26)}
        {square(24, 26)}
        {disc(38, 26)}
      </>
    ),
    begin: () => attempt(chooseAndJudge),
  },
];

export function JobChoice(): ReactNode {
  const { noun } = useWorkspace();
  return (
    <div className="job-choice">
      {JOBS.map(({ title, picture, begin }) => (
        <button key={title(noun)} type="button" className="button" onClick={begin}>
          <svg viewBox="0 0 48 36" aria-hidden="true">
            {picture}
          </svg>
          {title(noun)}
        </button>
      ))}
    </div>
  );
}
