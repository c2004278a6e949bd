import type { ReactNode } from 'react';
import { gradeBasis, gradeFigures } from '../../api/grades';
import type { Evaluation } from '../../api/scores';

/** It shows something only where the classes have an order. */
export function GradeFigures({ evaluation }: { evaluation: Evaluation | null }): ReactNode {
  const figures = evaluation ? gradeFigures(evaluation) : [];
  if (!evaluation || figures.length === 0) return null;
  return (
    <section className="grade-figures" aria-label="Agreement on the grades">
      {figures.map(({ title, value, range }) => (
        <p key={title}>
          <small>{title}</small>
          <span>
            <b>{value}</b> <small>{range}</small>
          </span>
        </p>
      ))}
      <small>{gradeBasis(evaluation)}</small>
    </section>
  );
}
