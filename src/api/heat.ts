// Colour scales for matrices, shared by thumbnails and the Model view. Each is safe for colour-blind eyes.
const STOPS = {
  grey: [
    [0, 0, 0],
    [255, 255, 255],
  ],
  sequential: [
    [36, 24, 84],
    [52, 88, 148],
    [38, 146, 146],
    [112, 198, 104],
    [250, 232, 88],
  ],
  diverging: [
    [32, 92, 170],
    [140, 182, 220],
    [244, 244, 244],
    [240, 164, 120],
    [186, 58, 36],
  ],
};

export type HeatScale = keyof typeof STOPS;

/** Red, green and blue at a position from 0 to 1. */
export function heatColour(scale: HeatScale, position: number): number[] {
  const stops = STOPS[scale];
  const at = Math.min(1, Math.max(0, position || 0)) * (stops.length - 1);
  const [from, to] = [stops[Math.floor(at)], stops[Math.ceil(at)]];
  return from.map((value, channel) => Math.round(value + (to[channel] - value) * (at % 1)));
}
