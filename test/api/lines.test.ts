import { expect, test } from 'vitest';
import { svgText } from '../../src/api/figures/drawing';
import { type LinePlot, lineFigure, readingNear } from '../../src/api/figures/lines';

const plotOf = (heights: number[]): LinePlot => ({
  title: 'Accuracy by row',
  x: { title: 'Row', unit: 'whole' },
  y: { title: 'Accuracy', unit: 'share' },
  series: [
    { name: 'Mine', colour: '#000', look: 'marked', points: heights.map((y, i) => ({ x: i + 1, y })) },
  ],
});

test.each([200, 720])('every point lies within a figure that is %i wide', (width) => {
  const plot = plotOf([0.2, 0.93, 0.5]);
  const figure = lineFigure(plot, { width, height: 110, isBare: true });
  for (const { x, y } of plot.series[0].points.map(figure.placeOf)) {
    expect(x > 0 && x < width).toBe(true);
    expect(y > 0 && y < 110).toBe(true);
  }
});

test('an axis of rows has no row 0', () => {
  const svg = svgText(lineFigure(plotOf(Array.from({ length: 28 }, () => 0.5))));
  expect(svg).toContain('>25</text>');
  expect(svg).not.toMatch(/>(0|30)<\/text>/);
});

test('the reading is of the nearest point that has a value', () => {
  const plot = plotOf([0.2, Number.NaN, 0.934, 0.5]);
  const figure = lineFigure(plot);
  expect(svgText(figure)).not.toContain('NaN');
  expect(readingNear(plot, figure, figure.placeOf({ x: 2, y: 0.9 }))).toEqual({
    place: figure.placeOf({ x: 3, y: 0.934 }),
    lines: ['Mine', 'Row: 3', 'Accuracy: 93.4%'],
  });
  expect(readingNear(plotOf([]), lineFigure(plotOf([])), { x: 0, y: 0 })).toBeUndefined();
});
