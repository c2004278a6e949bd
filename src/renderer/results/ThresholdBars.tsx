import { type PointerEvent, type ReactNode, useState } from 'react';
import { clamp, sum } from '../../model/numeric/arrays';
import './threshold.css';

export interface BarKind {
  title: string;
  look: 'plain' | 'good' | 'hatched' | 'accent';
  /** One for each bin. */
  counts: number[];
}

interface Props {
  /** Of the bins, which are one fewer and of equal width. */
  edges: number[];
  kinds: BarKind[];
  /** On the scale of the edges. Null shows no threshold. */
  value: number | null;
  valueText?: string;
  /** What the high end and the low end mean. */
  ends: [high: string, low: string];
  onDrag(value: number): void;
  onDrop?(value: number): void;
}

function Bars({ edges, kinds }: Pick<Props, 'edges' | 'kinds'>): ReactNode {
  const totals = edges.slice(1).map((_, bin) => sum(kinds.map(({ counts }) => counts[bin])));
  // By square roots, so that a single strange image shows beside a thousand usual ones.
  const tallest = Math.sqrt(Math.max(1, ...totals));
  return totals.map((total, bin) => (
    <span key={edges[bin]} className="bar" style={{ height: `${(100 * Math.sqrt(total)) / tallest}%` }}>
      {kinds.map(
        ({ title, look, counts }) =>
          counts[bin] > 0 && <i key={title} className={look} style={{ flexGrow: counts[bin] }} />,
      )}
    </span>
  ));
}

/** A histogram with a threshold to drag. The highest values are at the left, as they come first in the grid. */
export function ThresholdBars({ edges, kinds, value, valueText, ends, onDrag, onDrop }: Props): ReactNode {
  const [isKeyed, setIsKeyed] = useState(false);
  const low = edges[0];
  const high = edges[edges.length - 1];
  const shown = clamp(value ?? high, low, high);
  function valueAt({ clientX, currentTarget }: PointerEvent): number {
    const { left, width } = currentTarget.getBoundingClientRect();
    return high - clamp((clientX - left) / width, 0, 1) * (high - low);
  }
  return (
    <>
      <div
        className="histogram"
        role="slider"
        tabIndex={0}
        aria-label="Threshold"
        aria-valuemin={low}
        aria-valuemax={high}
        aria-valuenow={shown}
        aria-valuetext={valueText}
        onPointerDown={(event) => {
          event.currentTarget.setPointerCapture(event.pointerId);
          onDrag(valueAt(event));
        }}
        onPointerMove={(event) =>
          event.currentTarget.hasPointerCapture(event.pointerId) && onDrag(valueAt(event))
        }
        onPointerUp={(event) =>
          event.currentTarget.hasPointerCapture(event.pointerId) && onDrop?.(valueAt(event))
        }
        onKeyDown={(event) => {
          const step = { ArrowLeft: 1, ArrowRight: -1 }[event.key];
          if (!step) return;
          event.stopPropagation();
          setIsKeyed(true);
          onDrag(clamp(shown + step * (edges[1] - low), low, high));
        }}
        onKeyUp={() => {
          if (isKeyed) onDrop?.(shown);
          setIsKeyed(false);
        }}
      >
        <Bars edges={edges} kinds={kinds} />
        {value !== null && (
          <span className="taken-side" style={{ width: `${(100 * (high - shown)) / (high - low)}%` }} />
        )}
      </div>
      <div className="row histogram-legend">
        <small className="grow">{ends[0]}</small>
        {kinds
          .filter(({ counts }) => sum(counts) > 0)
          .map(({ title, look }) => (
            <small key={title}>
              <i className={look} /> {title}
            </small>
          ))}
        <small className="grow">{ends[1]}</small>
      </div>
    </>
  );
}
