import { PATCH_PIXELS, PATCH_VALUES } from './dinov2-graph';

/** ImageNet's channel means and deviations, by which nearly every pretrained network expects pixels to be scaled. */
const MEANS = [0.485, 0.456, 0.406];
const DEVIATIONS = [0.229, 0.224, 0.225];

export const standardised = (value: number, channel: number): number => (value / 255 - MEANS[channel]) / DEVIATIONS[channel];

/** From side × side × 3 bytes to patches × PATCH_VALUES, as the graph takes them. */
export function patchesOf(rgb: Uint8Array, side: number): Float32Array {
  const grid = side / PATCH_PIXELS;
  const patches = new Float32Array(grid * grid * PATCH_VALUES);
  for (let patch = 0, to = 0; patch < grid * grid; patch++) {
    const corner = PATCH_PIXELS * (Math.floor(patch / grid) * side + (patch % grid));
    for (let channel = 0; channel < 3; channel++)
      for (let y = 0; y < PATCH_PIXELS; y++)
        for (let x = 0; x < PATCH_PIXELS; x++) patches[to++] = standardised(rgb[3 * (corner + y * side + x) + channel], channel);
  }
  return patches;
}
