import { memo, type PointerEvent, type ReactNode, useRef, useState } from 'react';
import {
  type LineFigure,
  type LinePlot,
  lineFigure,
  type Point,
  readingNear,
  type Series,
} from '../../api/figures/lines';
import { Drawing, SaveFigure } from './Drawing';
import { useSize } from './useSize';

interface Props extends Omit<LinePlot, 'series'> {
  /** Without a colour, a series takes the accent. */
  series: (Omit<Series, 'colour'> & { colour?: string })[];
  /** For a narrow panel: no axis titles, legend or save button. */
  compact?: boolean;
}

/** The light theme's, since a figure is saved on white. */
const SAVED_ACCENT = '#4f5bd5';
const HEIGHT = 200;
const COMPACT_HEIGHT = 110;

export type ChartSeries = Props['series'][number];

export const numbered = (values: number[]): Point[] => values.map((y, i) => ({ x: i + 1, y }));

const inAccent = (plot: Props, accent: string): LinePlot => ({
  ...plot,
  series: plot.series.map((each) => ({ ...each, colour: each.colour ?? accent })),
});

/** Lies over the figure, and gives the values of the point that is nearest to the pointer. */
function Readout({ plot, figure }: { plot: LinePlot; figure: LineFigure }): ReactNode {
  const [pointer, setPointer] = useState<Point>();
  const reading = pointer && readingNear(plot, figure, pointer);
  const follow = ({ nativeEvent }: PointerEvent): void =>
    setPointer({ x: nativeEvent.offsetX, y: nativeEvent.offsetY });
  return (
    <div className="readout" aria-hidden onPointerMove={follow} onPointerLeave={() => setPointer(undefined)}>
      {reading && (
        <div
          style={{ left: reading.place.x, top: reading.place.y }}
          data-side={reading.place.x > figure.width / 2 ? 'left' : 'right'}
        >
          <small>{reading.lines.join('\n')}</small>
        </div>
      )}
    </div>
  );
}

function Chart(props: Props): ReactNode {
  const { title, compact } = props;
  const box = useRef<HTMLDivElement>(null);
  const { width } = useSize(box);
  const plot = inAccent(props, 'var(--accent)');
  const figure = lineFigure(plot, { width, height: compact ? COMPACT_HEIGHT : HEIGHT, isBare: compact });
  return (
    <div ref={box} className="chart" style={{ height: figure.height }}>
      {width > 0 && <Drawing figure={figure} role="img" />}
      {!compact && (
        <>
          <Readout plot={plot} figure={figure} />
          <SaveFigure name={`“${title}”`} draw={() => lineFigure(inAccent(props, SAVED_ACCENT))} />
        </>
      )}
    </div>
  );
}

/** Drawing costs far more than comparing, and a parent may render many times a second. */
export const LineChart = memo(Chart, (last, next) => JSON.stringify(last) === JSON.stringify(next));
