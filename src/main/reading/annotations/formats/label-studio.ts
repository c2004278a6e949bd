// Label Studio's long JSON, and its short JSON and CSV, which have a row for each person's work on a picture.
import { z } from 'zod';
import { groupBy } from '../../../../model/numeric/arrays';
import type { Outline } from '../../../../model/regions/outlines';
import { hasImageName } from '../../file-names';
import { A_LINE, A_TAG, type AnnotatedPicture, type Annotation, extentOf, isShape, SHARES } from '../format';
import { boxOutline, ellipseOutline, turned } from '../geometry';
import { outlineOfRuns, runsOfBrush } from '../painted';
import { entry, figure, figures, format, listOf, maybeText, points, record } from './schema';

type Value = Record<string, unknown>;

const hasPlace = (value: Value): boolean => ['x', 'points', 'rle', 'vertices'].some((key) => key in value);

/** In shares. Its figures are percentages, and a box turns about its first corner. */
function outlineOf(value: Value): Outline {
  const { width, height } = extentOf(value.original_width, value.original_height) ?? SHARES;
  const of = (...names: string[]): number[] => names.map((name) => figure.parse(value[name]));
  const inShares = (outline: Outline): Outline => outline.map(([x, y]) => [x / width, y / height]);
  const inPixels = (outline: Outline): Outline =>
    outline.map(([x, y]) => [(x * width) / 100, (y * height) / 100]);
  if ('rle' in value)
    return inShares(outlineOfRuns(runsOfBrush(figures.parse(value.rle)), { rows: height, cols: width }));
  if ('points' in value) return inShares(inPixels(points.parse(value.points)));
  const [x, y, rotation] = of('x', 'y', 'rotation');
  let given: Outline = [[x, y]];
  if ('radiusX' in value) given = ellipseOutline(of('x', 'y', 'radiusX', 'radiusY'));
  else if ('height' in value) given = boxOutline(of('x', 'y', 'width', 'height'));
  return inShares(turned(inPixels(given), rotation, inPixels([[x, y]])[0]));
}

function annotationOf(value: Value, isMachines = false): Annotation {
  if (!hasPlace(value)) return A_TAG;
  if ('vertices' in value) return A_LINE;
  const names = Object.entries(value).find(([key]) => key.endsWith('labels'))?.[1] ?? value.choices;
  const [name, second] = Array.isArray(names) ? names : [];
  return {
    outline: outlineOf(value),
    className: maybeText.parse(name),
    hasSeveralClasses: second !== undefined,
    isMachines,
  };
}

const workSchema = entry({
  was_cancelled: z.boolean().catch(false),
  ground_truth: z.boolean().catch(false),
  result: z
    .array(
      entry({
        id: maybeText,
        type: maybeText,
        original_width: figure,
        original_height: figure,
        value: record,
      }),
    )
    .catch([]),
});
type Work = z.output<typeof workSchema>;

/** An object's place and its class may be separate results, with one id. */
const annotationsOf = ({ result }: Work, isMachines: boolean): Annotation[] =>
  [...groupBy(result, (each) => each.id ?? each).values()].map((parts) => {
    const { type, original_width, original_height } = parts[0];
    if (type === 'relation') return { reason: 'is a link between two objects' };
    const values = parts.map(({ value }) => value);
    return annotationOf(Object.assign({ original_width, original_height }, ...values), isMachines);
  });

function pictureName(data: Value): string {
  const texts = Object.values(data).filter((value) => typeof value === 'string');
  return String(data.image ?? texts.find((each) => hasImageName(each.replace(/\?.*/, ''))) ?? texts[0]);
}

const works = z.array(workSchema).catch([]);

const long = format(
  'Label Studio',
  listOf(
    z.object({ data: z.record(z.string(), z.unknown()), annotations: works, predictions: works }),
  ).refine((tasks) =>
    tasks.some(({ annotations, predictions }) =>
      [...annotations, ...predictions].some(({ result }) => result.some(({ value }) => hasPlace(value))),
    ),
  ),
  (tasks) =>
    tasks.flatMap(({ data, annotations, predictions }) => {
      const finished = annotations.filter(({ was_cancelled }) => !was_cancelled);
      const taken =
        finished.filter(({ ground_truth }) => ground_truth).at(-1) ?? finished.at(-1) ?? predictions.at(-1);
      function reasonAgainst(work: Work): string {
        if (work.was_cancelled) return 'is from work that was cancelled';
        return predictions.includes(work)
          ? 'is a prediction that later work replaces'
          : `is from one of several annotators, and ${taken?.ground_truth ? 'the ground truth' : 'the latest'} is taken`;
      }
      const all = [...annotations, ...predictions].flatMap((work) =>
        annotationsOf(work, predictions.includes(work)).map((each) =>
          work === taken || !isShape(each) ? each : { reason: reasonAgainst(work) },
        ),
      );
      if (!taken && all.length === 0) return [];
      return { name: pictureName(data), extent: SHARES, annotations: all, isUnfinished: !taken };
    }),
);

const valuesIn = (row: Value): Value[] =>
  Object.values(row)
    .flatMap((cell) => (Array.isArray(cell) ? cell.map((each) => record.parse(each)) : []))
    .filter((value) => 'original_width' in value);

const hasShapes = (rows: Value[]): boolean => rows.some((row) => valuesIn(row).some(hasPlace));

const picturesOfRows = (rows: Value[]): AnnotatedPicture[] =>
  rows.flatMap((row) => {
    const annotations = valuesIn(row).map((value) => annotationOf(value));
    // A task that nobody has done is no picture without objects.
    if (annotations.length === 0 && !row.annotation_id) return [];
    return { name: pictureName(row), extent: SHARES, annotations };
  });

export const LABEL_STUDIO = [long, format('Label Studio', z.array(record).refine(hasShapes), picturesOfRows)];

function listIn(cell = ''): unknown {
  if (!/^\[\s*\{.*"original_width"/s.test(cell)) return cell;
  try {
    return JSON.parse(cell);
  } catch {
    // A spreadsheet cuts long cells short. This stands for an entry whose place cannot be read.
    return [{ original_width: null, points: null }];
  }
}

/** Null for any other table. */
export function readStudioTable([header = [], ...body]: string[][]): AnnotatedPicture[] | null {
  const rows = body.map((cells) =>
    Object.fromEntries(header.map((heading, i) => [heading, listIn(cells[i])])),
  );
  return hasShapes(rows) ? picturesOfRows(rows) : null;
}
