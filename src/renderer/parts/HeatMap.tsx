import { type ReactNode, useEffect, useRef } from 'react';
import { type HeatScale, heatColour } from '../../api/heat';
import type { Matrix } from '../../model/numeric/stack';

interface Props {
  matrix: Matrix;
  scale: HeatScale;
  label: string;
  /** The values at the ends of the scale. Default: the matrix's own, about zero when diverging. */
  extent?: [number, number];
  caption?: boolean;
}

function extentOf(values: number[], scale: HeatScale): [number, number] {
  const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const reach = Math.max(-low, high) || 1;
  return scale === 'diverging' ? [-reach, reach] : [low, high];
}

const brief = (value: number): string => String(Number(value.toPrecision(3))).replace('-', '−');

export function HeatMap({ matrix, scale, label, extent, caption }: Props): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [rows, cols] = [matrix.length, matrix[0].length];
  const [low, high] = extent ?? extentOf(matrix.flat(), scale);
  useEffect(() => {
    const pixels = matrix.flat().flatMap((value) => [...heatColour(scale, (value - low) / (high - low)), 255]);
    canvas.current?.getContext('2d')?.putImageData(new ImageData(Uint8ClampedArray.from(pixels), cols, rows), 0, 0);
  }, [matrix, scale, low, high, rows, cols]);
  const picture = <canvas ref={canvas} className="heat-map" width={cols} height={rows} role="img" aria-label={label} />;
  if (!caption) return picture;
  return (
    <figure>
      {picture}
      <figcaption>
        {label}
        <small>{extentOf(matrix.flat(), 'grey').map(brief).join(' to ')}</small>
      </figcaption>
    </figure>
  );
}
