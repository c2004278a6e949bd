import { type ReactNode, useEffect, useRef } from 'react';
import { type HeatScale, heatColour } from '../../api/colours';
import { briefly, type Extent, extentOf } from '../../api/figures/matrices';
import type { Matrix } from '../../model/numeric/stack';

interface Props {
  matrix: Matrix;
  scale: HeatScale;
  label: string;
  /** The values at the ends of the scale. Default: the matrix's own, about zero when diverging. */
  extent?: Extent;
  caption?: boolean;
}

export function HeatMap({ matrix, scale, label, extent, caption }: Props): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const rows = matrix.length;
  const cols = matrix[0].length;
  const [low, high] = extent ?? extentOf([matrix], scale);
  useEffect(() => {
    const pixels = matrix
      .flat()
      .flatMap((value) => [...heatColour(scale, (value - low) / (high - low)), 255]);
    canvas.current
      ?.getContext('2d')
      ?.putImageData(new ImageData(Uint8ClampedArray.from(pixels), cols, rows), 0, 0);
  }, [matrix, scale, low, high, rows, cols]);
  const picture = (
    <canvas ref={canvas} className="heat-map" width={cols} height={rows} role="img" aria-label={label} />
  );
  if (!caption) return picture;
  return (
    <figure>
      {picture}
      <figcaption>
        {label}
        <small>{extentOf([matrix], 'grey').map(briefly).join(' to ')}</small>
      </figcaption>
    </figure>
  );
}
