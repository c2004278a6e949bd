import { type CSSProperties, type ReactNode, useState } from 'react';
import { cellStrength, cellText, confusionFigure } from '../../api/figures/confusion';
import { orderOf, placesInOrder } from '../../api/grades';
import { evaluationText } from '../../api/run-wording';
import type { CandidateSummary, CurrentRun } from '../../api/runs';
import type { Evaluation } from '../../api/scores';
import { taskOf } from '../../api/tasks';
import { FAMILY_TITLES } from '../../model/mixture/families/titles';
import { sum } from '../../model/numeric/arrays';
import { exportAs } from '../exporting/exporting';
import { Card, Segmented } from '../parts/controls';
import { SaveFigure } from '../parts/Drawing';
import { useOneTabStop } from '../parts/useOneTabStop';
import { ClassName } from '../workspace/ClassName';
import { useWorkspace } from '../workspace/context';
import { showGroup, showItems } from '../workspace/view';
import { mostConfusedPart } from './mistakes';

/** As many classes as fit the smallest window without scrolling. */
const READABLE = 10;
/** Characters across the top that fit there side by side. */
const HEADER_ROOM = 50;

interface MatrixProps {
  run: CurrentRun;
  evaluation: Evaluation;
  /** Only the run's own predictions are kept image by image, so another family's cells lead nowhere. */
  isOwn: boolean;
  rows: number[];
  columns: number[];
  unit: 'counts' | 'shares';
}

export const cellLook = (
  count: number,
  total: number,
  isRight: boolean,
): { className: string; style: CSSProperties } => ({
  className: isRight ? 'cell right' : 'cell wrong',
  style: { '--strength': `${Math.round(100 * cellStrength(count, total))}%` } as CSSProperties,
});

interface FrameProps {
  /** Of the columns. */
  names: string[];
  label?: string;
  /** A matrix with no buttons must itself take the keys that scroll it. */
  isFocusable: boolean;
  children: ReactNode;
}

export function MatrixFrame({ names, label, isFocusable, children }: FrameProps): ReactNode {
  const oneTabStop = useOneTabStop<HTMLDivElement>();
  const hasLongNames = names.some(({ length }) => length * names.length > HEADER_ROOM && length > 3);
  return (
    <div className="scroll confusion-frame" tabIndex={isFocusable ? 0 : undefined} {...oneTabStop}>
      <table
        aria-label={label}
        className={`confusion${hasLongNames ? ' long-names' : ''}${names.length > 2 * READABLE ? ' dense' : ''}`}
        style={{ '--columns': names.length } as CSSProperties}
      >
        {children}
      </table>
    </div>
  );
}

function Matrix({ run, evaluation, isOwn, rows, columns, unit }: MatrixProps): ReactNode {
  const { noun } = useWorkspace();
  const { classes, predicted, confusion, matches } = evaluation;

  function header(name: string): ReactNode {
    const group = isOwn ? run.predicts.findIndex((each) => each.name === name) : -1;
    const text = <ClassName name={name} />;
    if (group < 0) return <span title={name}>{text}</span>;
    const title = `Show the ${noun.many} of ${name}`;
    return (
      <button type="button" title={title} aria-label={title} onClick={() => showGroup(run, group)}>
        {text}
      </button>
    );
  }
  function cell(row: number, col: number, total: number): ReactNode {
    const count = confusion[row][col];
    if (count === 0) return null;
    const title = `${classes[row]} predicted as ${predicted[col]}`;
    const look = {
      ...cellLook(count, total, matches[row] === col),
      title,
      children: cellText(count, total, unit === 'shares'),
    };
    if (!isOwn) return <span {...look} />;
    return (
      <button
        type="button"
        {...look}
        aria-label={`${title}: ${count}`}
        onClick={() => showItems({ kind: 'cell', actual: row, predicted: col }, title)}
      />
    );
  }
  return (
    <MatrixFrame names={columns.map((col) => predicted[col])} isFocusable={!isOwn}>
      <thead>
        <tr>
          <th scope="col">
            <small>
              True class ↓<br />
              Predicted →
            </small>
          </th>
          {columns.map((col) => (
            <th key={col} scope="col">
              {header(predicted[col])}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => {
          const total = sum(confusion[row]);
          return (
            <tr key={row}>
              <th scope="row">{header(classes[row])}</th>
              {columns.map((col) => (
                <td key={col}>{cell(row, col, total)}</td>
              ))}
            </tr>
          );
        })}
      </tbody>
    </MatrixFrame>
  );
}

/** The run's own matrix, or that of another of its candidates. */
export function Confusion({ run, candidate }: { run: CurrentRun; candidate?: CandidateSummary }): ReactNode {
  const workspace = useWorkspace();
  const [unit, setUnit] = useState<MatrixProps['unit']>('counts');
  const [extent, setExtent] = useState<'worst' | 'all'>('worst');
  const isOwn = !candidate;
  const { evaluation } = candidate ?? run;
  const { predictsClasses } = taskOf(run);
  if (!evaluation) return null;
  // A candidate's matrix is as it was at the fit, which may have come before the order.
  const order = isOwn ? [] : orderOf(workspace.project.classes);
  const all = {
    rows: placesInOrder(evaluation.classes, order),
    columns: placesInOrder(evaluation.predicted, order),
  };
  const worst =
    all.rows.length > READABLE + 2 && predictsClasses && !evaluation.graded
      ? mostConfusedPart(evaluation, READABLE)
      : undefined;
  const offersPart = worst !== undefined && worst.rows.length > 0;
  const title = predictsClasses ? 'Confusion matrix' : 'How the clusters match your classes';
  const part = offersPart && extent === 'worst' ? worst : all;
  return (
    <Card
      title={candidate ? `${title}: ${FAMILY_TITLES[candidate.family]}` : title}
      tools={
        <>
          {offersPart && (
            <Segmented
              label="Classes shown"
              value={extent}
              options={[
                ['worst', `Worst ${worst.rows.length}`],
                ['all', `All ${all.rows.length}`],
              ]}
              onChange={setExtent}
            />
          )}
          <Segmented
            label="Unit"
            value={unit}
            options={[
              ['counts', 'Number'],
              ['shares', 'Percent'],
            ]}
            onChange={setUnit}
          />
          <SaveFigure
            name="the confusion matrix"
            draw={() => confusionFigure(evaluation, title, { ...part, shares: unit === 'shares' })}
            more={[isOwn && { label: 'Table as CSV', run: () => exportAs(workspace, 'confusion') }]}
          />
        </>
      }
    >
      <Matrix {...{ run, evaluation, isOwn, unit }} {...part} />
      <small>
        {evaluationText(evaluation, predictsClasses)}{' '}
        {isOwn && `Click a cell or a class’s name to see its ${workspace.noun.many}.`}
      </small>
    </Card>
  );
}
