// Factor loadings and lag coefficients, for a component whose scales have them.
import type { ReactNode } from 'react';
import { paletteColour } from '../../api/colours';
import type { ComponentView } from '../../api/runs';
import type { ScaleParts as Parts } from '../../model/mixture/scales/structure';
import { range } from '../../model/numeric/arrays';
import type { Matrix } from '../../model/numeric/stack';
import { HeatMap } from '../parts/HeatMap';
import { LineChart } from '../parts/LineChart';

/** Later factors are weaker, and more lines than this cannot be told apart. */
const MOST_SHOWN = 6;
/** Of each side, so that their products fill about one strip. */
const MOST_PAIRED = 3;

const columnsOf = (matrix: Matrix): number[][] =>
  range(matrix[0].length).map((k) => matrix.map((row) => row[k]));

/**
 * Each factor as a pattern over the whole matrix. With factors on both sides a pattern is a row factor times a column factor.
 * With factors on one side it is the same along the other.
 */
function factorImages(
  rows: number,
  cols: number,
  rowLoadings?: Matrix,
  columnLoadings?: Matrix,
): { label: string; matrix: Matrix }[] {
  const most = rowLoadings && columnLoadings ? MOST_PAIRED : MOST_SHOWN;
  const factorsOf = (
    side: string,
    length: number,
    loadings?: Matrix,
  ): { name?: string; values: number[] }[] =>
    loadings
      ? columnsOf(loadings)
          .slice(0, most)
          .map((values, k) => ({ name: `${side} ${k + 1}`, values }))
      : [{ values: range(length).map(() => 1) }];
  return factorsOf(columnLoadings ? 'Row' : 'Row factor', rows, rowLoadings).flatMap((down) =>
    factorsOf(rowLoadings ? 'column' : 'Column factor', cols, columnLoadings).map((across) => ({
      label: [down.name, across.name].filter(Boolean).join(' × '),
      matrix: down.values.map((a) => across.values.map((b) => a * b)),
    })),
  );
}

function Lags({ side, parts }: { side: 'Row' | 'Column'; parts?: Parts }): ReactNode {
  if (!parts?.lagCoefficients) return null;
  const series = columnsOf(parts.lagCoefficients)
    .slice(0, MOST_SHOWN)
    .map((coefficients, lag) => ({
      name: `Lag ${lag + 1}`,
      colour: paletteColour(lag),
      look: 'marked' as const,
      points: coefficients.map((y, time) => ({ x: time + 1, y })).slice(lag + 1),
    }));
  return (
    <div className="examples-row">
      <small>Lags along the {side.toLowerCase()}s</small>
      <LineChart
        title={`${side} lag coefficients`}
        x={{ title: side, unit: 'whole' }}
        y={{ title: 'Coefficient' }}
        series={series}
      />
    </div>
  );
}

export function ScaleParts({
  matrices: { M, SigmaParts, PsiParts },
}: {
  matrices: NonNullable<ComponentView['matrices']>;
}): ReactNode {
  return (
    <>
      {(SigmaParts?.loadings || PsiParts?.loadings) && (
        <div className="examples-row">
          <small>Factor loadings</small>
          <div className="loadings">
            {factorImages(M.length, M[0].length, SigmaParts?.loadings, PsiParts?.loadings).map(
              ({ label, matrix }) => (
                <HeatMap caption key={label} matrix={matrix} scale="diverging" label={label} />
              ),
            )}
          </div>
        </div>
      )}
      <Lags side="Row" parts={SigmaParts} />
      <Lags side="Column" parts={PsiParts} />
    </>
  );
}
