import {
  Chart,
  type ChartConfiguration,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  Tooltip,
} from 'chart.js';
import { ImageDown } from 'lucide-react';
import { type ReactNode, useEffect, useRef } from 'react';
import { number, percent } from '../../api/wording';
import { themeColour, useTheme } from './appearance';
import { IconButton } from './controls';
import { savePicture } from './save-picture';

Chart.register(LineController, LineElement, PointElement, LinearScale, Legend, Tooltip);
Chart.defaults.font.family = '"Inter Variable", system-ui, sans-serif';
Chart.defaults.font.size = 11;

export interface Series {
  /** A series with no name stays out of the legend. */
  name?: string;
  /** Default: the accent. */
  colour?: string;
  points: { x: number; y: number }[];
  look?: 'line' | 'marked' | 'dashed' | 'faint';
}

interface Axis {
  title: string;
  unit?: 'whole' | 'share';
}

interface Props {
  title: string;
  x: Axis;
  y: Axis;
  series: Series[];
  /** For a narrow panel: no axis titles, legend or save button. */
  compact?: boolean;
}

export const numbered = (values: number[]): Series['points'] => values.map((y, i) => ({ x: i + 1, y }));

function configure({ x, y, series, compact }: Props): ChartConfiguration<'line'> {
  const [text, line] = [themeColour('quiet'), themeColour('line')];
  const scale = ({ title, unit }: Axis, maxTicksLimit: number) => ({
    type: 'linear' as const,
    title: { display: !compact, text: title, color: text },
    grid: { color: line },
    border: { display: false },
    ticks: {
      color: text,
      maxTicksLimit,
      precision: unit === 'whole' ? 0 : undefined,
      callback: (value: string | number): string =>
        unit === 'share' ? percent(Number(value)).replace('.0', '') : number(Number(value)),
    },
  });
  return {
    type: 'line',
    data: {
      datasets: series.map(({ name = '', colour = themeColour('accent'), points, look }) => ({
        label: name,
        data: points,
        borderColor: look === 'faint' ? `${colour}44` : colour,
        backgroundColor: colour,
        borderWidth: look === 'faint' ? 1 : 2,
        borderDash: look === 'dashed' ? [5, 4] : [],
        pointRadius: look === 'marked' ? 3 : 0,
      })),
    },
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
  useTheme();
  useEffect(() => {
    const configuration = configure(props);
    chart.current ??= new Chart(canvas.current as HTMLCanvasElement, configuration);
    Object.assign(chart.current, { data: configuration.data, options: configuration.options }).update();
  });
  useEffect(() => () => chart.current?.destroy(), []);
  return (
    <div className={props.compact ? 'chart compact' : 'chart'}>
      <canvas ref={canvas} role="img" aria-label={props.title} />
      {!props.compact && (
        <IconButton
          label={`Save “${props.title}” as PNG`}
          icon={ImageDown}
          onClick={() => savePicture(canvas.current, props.title)}
        />
      )}
    </div>
  );
}
