// The colours of classes and of matrices, on screen and in saved figures. All are safe for colour-blind eyes.

/** After Okabe and Ito, lightened so that dark text reads on each. A name always goes with the colour. */
const PALETTE = [
  '#56b4e9',
  '#e9a21a',
  '#3cc39b',
  '#e08cba',
  '#e3d53f',
  '#ff8a5c',
  '#9d9bf0',
  '#a3b858',
  '#8fdbe0',
  '#c9a58a',
  '#b4b7bf',
  '#f7bccb',
];

/** The places −1 to −101 in the palette are the scale of the grades, from the least to the worst. */
const GRADE_STEPS = 100;
/** Grey and the cool colours, which no grade has. */
const OFF_THE_SCALE = [10, 0, 2, 8];

export function paletteColour(index: number): string {
  if (index >= 0)
    return PALETTE[index] ?? `hsl(${Math.round((index * 137.5) % 360)}, 60%, ${70 + 6 * (index % 3)}%)`;
  const channels = heatColour('grades', (-1 - index) / GRADE_STEPS);
  return `#${channels.map((value) => value.toString(16).padStart(2, '0')).join('')}`;
}

/** The place in the palette for one of a list of classes that begins with so many grades. Far down the list there is none. */
export const colourInOrder = (place: number, grades: number): number | undefined =>
  place < grades ? -1 - Math.round((GRADE_STEPS * place) / (grades - 1)) : OFF_THE_SCALE[place - grades];

/** The place in the palette of an inspection's alarms, while they have no class. */
export const ALARM_COLOUR = 5;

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
  // It darkens all the way, and dark text still reads on its end.
  grades: [
    [240, 216, 112],
    [247, 178, 92],
    [238, 128, 98],
    [203, 102, 160],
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
  const from = stops[Math.floor(at)];
  const to = stops[Math.ceil(at)];
  return from.map((value, channel) => Math.round(value + (to[channel] - value) * (at % 1)));
}

/** In multiples of the threshold: where a fault's colour begins, and where it is full. */
const FAULT_RANGE = { from: 0.7, to: 1.6 };

/** Red, green, blue and opacity, from clear through yellow to red. It is one scale for all of a run's images. */
export function faultColour(anomaly: number, threshold: number): number[] {
  const position = Math.min(
    1,
    Math.max(0, (anomaly / threshold - FAULT_RANGE.from) / (FAULT_RANGE.to - FAULT_RANGE.from) || 0),
  );
  return [255, Math.round(220 * (1 - position)), 0, Math.round(150 * Math.min(1, 2 * position))];
}
