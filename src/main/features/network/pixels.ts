/** ImageNet's channel means and deviations, by which nearly every pretrained network expects pixels to be scaled. */
const MEANS = [0.485, 0.456, 0.406];
const DEVIATIONS = [0.229, 0.224, 0.225];

export const standardised = (value: number, channel: number): number =>
  (value / 255 - MEANS[channel]) / DEVIATIONS[channel];

/** From −1 to 1. */
export const signed = (value: number): number => value / 127.5 - 1;

/** From side × side × 3 bytes to a row for each patch, channel by channel, as a transformer takes them. */
export function patchesOf(
  rgb: Uint8Array,
  side: number,
  patchSide: number,
  scaled = standardised,
): Float32Array {
  const grid = side / patchSide;
  const patches = new Float32Array(rgb.length);
  for (let patch = 0, to = 0; patch < grid * grid; patch++) {
    const corner = patchSide * (Math.floor(patch / grid) * side + (patch % grid));
    for (let channel = 0; channel < 3; channel++)
      for (let y = 0; y < patchSide; y++)
        for (let x = 0; x < patchSide; x++)
          patches[to++] = scaled(rgb[3 * (corner + y * side + x) + channel], channel);
  }
  return patches;
}
