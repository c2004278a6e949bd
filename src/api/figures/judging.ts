// The curves by which a run is judged, for the window and the report.

import type { Cut } from '../../model/evaluation/curves';
import type { Reliability } from '../../model/evaluation/reliability';
import type { VersusRest } from '../judging';
import type { LinePlot, Point, Series } from './lines';

export interface PlotColours {
  line: string;
  quiet: string;
}

type Counts = Pick<Cut, 'hits' | 'falseAlarms'>;

const dashed = (name: string, points: Point[], { quiet }: PlotColours): Series => ({
  name,
  colour: quiet,
  look: 'dashed',
  points,
});

const DIAGONAL = [
  { x: 0, y: 0 },
  { x: 1, y: 1 },
];

/** The ROC curve, and the precision-recall curve, each with a mark at the threshold. */
export function classPlots(figures: VersusRest, outline: Cut[], colours: PlotColours): LinePlot[] {
  const { positives, negatives, hits, falseAlarms } = figures;
  const chosen =
    hits === null || falseAlarms === null || hits + falseAlarms === 0 ? [] : [{ hits, falseAlarms }];
  const curve = (cuts: Counts[], pointOf: (cut: Counts) => Point): Series[] => [
    { name: figures.class, colour: colours.line, points: cuts.map(pointOf) },
    { colour: colours.line, look: 'marked', points: chosen.map(pointOf) },
  ];
  const share = positives / (positives + negatives);
  return [
    {
      title: 'ROC curve',
      x: { title: 'Others taken (1 − specificity)', unit: 'share' },
      y: { title: 'Recall (sensitivity)', unit: 'share' },
      series: [
        ...curve([{ hits: 0, falseAlarms: 0 }, ...outline], (cut) => ({
          x: cut.falseAlarms / negatives,
          y: cut.hits / positives,
        })),
        dashed('Chance', DIAGONAL, colours),
      ],
    },
    {
      title: 'Precision-recall curve',
      x: { title: 'Recall', unit: 'share' },
      y: { title: 'Precision', unit: 'share' },
      series: [
        ...curve(outline, (cut) => ({ x: cut.hits / positives, y: cut.hits / (cut.hits + cut.falseAlarms) })),
        dashed(
          'Chance',
          [0, 1].map((x) => ({ x, y: share })),
          colours,
        ),
      ],
    },
  ];
}

export const calibrationPlot = ({ bins }: Reliability, colours: PlotColours): LinePlot => ({
  title: 'Accuracy against confidence',
  x: { title: 'Confidence', unit: 'share' },
  y: { title: 'Accuracy', unit: 'share' },
  series: [
    {
      name: 'Measured, with its range',
      colour: colours.line,
      look: 'marked',
      points: bins.map(({ confidence, accuracy }) => ({ x: confidence, y: accuracy })),
    },
    ...bins.map(
      ({ confidence, interval }): Series => ({
        colour: colours.line,
        look: 'faint',
        points: interval.map((y) => ({ x: confidence, y })),
      }),
    ),
    dashed('Right as often as it says', DIAGONAL, colours),
  ],
});
