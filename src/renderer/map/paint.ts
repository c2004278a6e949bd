import { clamp } from '../../model/numeric/arrays';

/** CSS colours as pixels. */
export function packColours(colours: string[]): Uint32Array {
  const context = new OffscreenCanvas(colours.length, 1).getContext(
    '2d',
  ) as OffscreenCanvasRenderingContext2D;
  for (const [i, colour] of colours.entries()) {
    context.fillStyle = colour;
    context.fillRect(i, 0, 1, 1);
  }
  return new Uint32Array(context.getImageData(0, 0, colours.length, 1).data.buffer);
}

/**
 * Writes dots straight into pixels, which stays quick at 50,000 where a path for each would not.
 * `shades` index `palette`, and shade 0 lies beneath the rest.
 */
export function paintDots(
  canvas: HTMLCanvasElement,
  screen: Float32Array,
  shades: number[],
  palette: Uint32Array,
  zoom: number,
): void {
  const { width, height } = canvas;
  // Read once: it is a call into the browser.
  const ratio = devicePixelRatio;
  const radius = clamp(170 * Math.sqrt(zoom / shades.length), 1.1, 4.5) * ratio;
  const reach = Math.ceil(radius);
  const dot: number[] = [];
  for (let y = -reach; y <= reach; y++)
    for (let x = -reach; x <= reach; x++) if (Math.hypot(x, y) <= radius) dot.push(y * width + x);
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  for (let i = 0; i < shades.length; i++) {
    const x = Math.round(screen[2 * i] * ratio);
    const y = Math.round(screen[2 * i + 1] * ratio);
    if (x < reach || y < reach || x >= width - reach || y >= height - reach) continue;
    const shade = shades[i];
    for (let d = 0; d < dot.length; d++) {
      const at = y * width + x + dot[d];
      if (shade > 0 || pixels[at] === 0) pixels[at] = palette[shade];
    }
  }
  canvas.getContext('2d')?.putImageData(image, 0, 0);
}
