import { clamp } from '../../model/arrays';

function packed(colours: string[]): Uint32Array {
  const context = new OffscreenCanvas(colours.length, 1).getContext('2d') as OffscreenCanvasRenderingContext2D;
  for (const [i, colour] of colours.entries()) {
    context.fillStyle = colour;
    context.fillRect(i, 0, 1, 1);
  }
  return new Uint32Array(context.getImageData(0, 0, colours.length, 1).data.buffer);
}

/**
 * Writes dots straight into pixels, which stays quick at 50,000 where a path for each would not.
 * `shades` index `colours`, and shade 0 lies beneath the rest.
 */
export function paintDots(
  canvas: HTMLCanvasElement,
  screen: Float32Array,
  shades: number[],
  colours: string[],
  zoom: number,
): void {
  const { width, height } = canvas;
  const radius = clamp(170 * Math.sqrt(zoom / shades.length), 1.1, 4.5) * devicePixelRatio;
  const reach = Math.ceil(radius);
  const dot: number[] = [];
  for (let y = -reach; y <= reach; y++)
    for (let x = -reach; x <= reach; x++) if (Math.hypot(x, y) <= radius) dot.push(y * width + x);
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  const palette = packed(colours);
  for (const beneath of [true, false]) {
    for (let i = 0; i < shades.length; i++) {
      const x = Math.round(screen[2 * i] * devicePixelRatio);
      const y = Math.round(screen[2 * i + 1] * devicePixelRatio);
      if ((shades[i] === 0) !== beneath || x < reach || y < 0 || x >= width - reach || y >= height) continue;
      for (const offset of dot) pixels[y * width + x + offset] = palette[shades[i]];
    }
  }
  canvas.getContext('2d')?.putImageData(image, 0, 0);
}
