import type { ReactNode } from 'react';
import { askAndCut } from '../importing/CutDialog';
import { chooseAndJudge } from '../importing/flows';
import { attempt } from '../parts/Toasts';
import { chooseTask } from '../runs/choices';

const disc = (x: number, y: number, className = ''): ReactNode => (
  <circle cx={x} cy={y} r={5} className={className} />
);
const square = (x: number, y: number): ReactNode => (
  <rect x={x - 5} y={y - 5} width={10} height={10} rx={2} className="marked" />
);

const JOBS: { title: string; picture: ReactNode; begin(): unknown }[] = [
  {
    title: 'Sort the images into classes',
    picture: (
      <>
        {disc(10, 11)}
        {disc(24, 11)}
        {disc(38, 11)}
        {square(10, 26)}
        {square(24, 26)}
      </>
    ),
    begin: () => chooseTask('classify'),
  },
  {
    title: 'Find the faulty ones',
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
    begin: () => chooseTask('inspect'),
  },
  {
    title: 'Count the things in each image',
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
    title: 'Judge my model',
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

export function JobChoice({ onChosen }: { onChosen(): void }): ReactNode {
  return (
    <div className="job-choice">
      {JOBS.map(({ title, picture, begin }) => (
        <button
          key={title}
          type="button"
          className="button"
          onClick={() => {
            onChosen();
            begin();
          }}
        >
          <svg viewBox="0 0 48 36" aria-hidden="true">
            {picture}
          </svg>
          {title}
        </button>
      ))}
    </div>
  );
}
