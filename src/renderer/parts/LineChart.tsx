import {
  Chart,
  type ChartConfiguration,
  type ChartDataset,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  Tooltip,
} from 'chart.js';
import { color } from 'chart.js/helpers';
import { type ReactNode, useEffect, useEffectEvent, useRef } from 'react';
import {
  type Axis,
  type LinePlot,
  lineFigure,
  lookOf,
  type Point,
  type Series,
  tickText,
} from '../../api/figures/lines';
import { themeColour, useTheme } from './appearance';
import { SaveFigure } from './Drawing';

Chart.register(LineController, LineElement, PointElement, LinearScale, Legend, Tooltip);
Chart.defaults.font.family = '"Inter Variable", system-ui, sans-serif';
Chart.defaults.font.size = 11;

interface Props extends Omit<LinePlot, 'series'> {
  /** Without a colour, a series takes the accent. */
  series: (Omit<Series, 'colour'> & { colour?: string })[];
  /** For a narrow panel: no axis titles, legend or save button. */
  compact?: boolean;
}

/** The light theme's, since a figure is saved on white. */
const SAVED_ACCENT = '#4f5bd5';

export type ChartSeries = Props['series'][number];

export const numbered = (values: number[]): Point[] => values.map((y, i) => ({ x: i + 1, y }));

function datasetOf(series: ChartSeries): ChartDataset<'line'> {
  const { name = '', colour = themeColour('accent'), points } = series;
  const { width, opacity = 1, dash = [], markRadius = 0 } = lookOf(series);
  return {
    label: name,
    data: points,
    borderColor: color(colour).alpha(opacity).rgbString(),
    backgroundColor: colour,
    borderWidth: width,
    borderDash: dash,
    pointRadius: markRadius,
  };
}

function configure({ x, y, series, compact }: Props): ChartConfiguration<'line'> {
  const text = themeColour('quiet');
  const line = themeColour('line');
  const scale = ({ title, unit }: Axis, maxTicksLimit: number) => ({
    type: 'linear' as const,
    title: { display: !compact, text: title, color: text },
    grid: { color: line },
    border: { display: false },
    ticks: {
      color: text,
      maxTicksLimit,
      precision: unit === 'whole' ? 0 : undefined,
      callback: (value: string | number): string => tickText(Number(value), unit),
    },
  });
  return {
    type: 'line',
    data: { datasets: series.map(datasetOf) },
    options: {
      animation: false,
      maintainAspectRatio: false,
      interaction: { mode: 'nearest', intersect: false },
      scales: {
        x: { ...scale(x, compact ? 4 : 12), bounds: x.unit === 'share' ? 'ticks' : 'data' },
        y: scale(y, compact ? 3 : 6),
      },
      plugins: {
        legend: {
          display: !compact && series.some(({ name }) => name),
          position: 'bottom',
          onClick: () => {},
          labels: { color: text, boxWidth: 14, boxHeight: 1, filter: (entry) => entry.text !== '' },
        },
        tooltip: { enabled: !compact },
      },
    },
  };
}

export function LineChart(props: Props): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const chart = useRef<Chart<'line'> | null>(null);
  const draw = useEffectEvent(() => {
    const configuration = configure(props);
    chart.current ??= new Chart(canvas.current as HTMLCanvasElement, configuration);
    Object.assign(chart.current, { data: configuration.data, options: configuration.options }).update();
  });
  // Drawing costs far more than comparing, and a parent may render many times a second.
  const drawn = `${useTheme()} ${JSON.stringify(props)}`;
  useEffect(() => draw(), [drawn]);
  useEffect(() => () => chart.current?.destroy(), []);
  const { title, series, compact } = props;
  return (
    <div className={compact ? 'chart compact' : 'chart'}>
      <canvas ref={canvas} role="img" aria-label={title} />
      {!compact && (
        <SaveFigure
          name={`“${title}”`}
          draw={() =>
            lineFigure({ ...props, series: series.map((each) => ({ colour: SAVED_ACCENT, ...each })) })
          }
        />
      )}
    </div>
  );
}
