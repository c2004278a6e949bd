import { PNG } from 'pngjs';
import { heatColour } from '../../api/colours';
import { asBuffer } from './bytes';
import { exactValues, losslessPixels, type Pixels, type WorkingCopy } from './working-copy';

export interface Media {
  type: string;
  body: Uint8Array;
}

/** Grey, which the scale does not have. */
const GAP_COLOUR = [200, 200, 200];

function heatMap(copy: WorkingCopy): Pixels {
  const values = exactValues(copy);
  const observed = values.filter((value) => !Number.isNaN(value));
  const low = observed.reduce((least, value) => Math.min(least, value));
  const span = observed.reduce((most, value) => Math.max(most, value)) - low || 1;
  const data = new Uint8Array(3 * values.length);
  for (let e = 0; e < values.length; e++)
    data.set(
      Number.isNaN(values[e]) ? GAP_COLOUR : heatColour('sequential', (values[e] - low) / span),
      3 * e,
    );
  return { ...copy, channels: 3, data };
}

export function pngOf({ rows, cols, channels, data }: Pixels): Uint8Array {
  const colorType = channels === 1 ? 0 : 2;
  const image = { width: cols, height: rows, data: asBuffer(data) } as PNG;
  return PNG.sync.write(image, {
    colorType,
    inputColorType: colorType,
    inputHasAlpha: false,
    filterType: 0,
    deflateLevel: 1,
  });
}

export const thumbnailOf = (copy: WorkingCopy): Media =>
  copy.encoding === 'jpeg'
    ? { type: 'image/jpeg', body: copy.data }
    : { type: 'image/png', body: pngOf(copy.encoding === 'float64' ? heatMap(copy) : losslessPixels(copy)) };

export const dataUrl = ({ type, body }: Media): string =>
  `data:${type};base64,${asBuffer(body).toString('base64')}`;
