// What each row of a table says of its image: some classes, each with a score or none. Failures are clauses.
import type { Assumptions } from '../../assumptions';
import { columnName } from '../headings';
import { listIn, numberIn } from './cells';
import type { PredictionColumns } from './columns';

/** `score` is NaN where the row has none. */
export type Take = (written: string, score: number) => void;

export interface EntryReader {
  /** Gives a row's classes, the likeliest first where it ranks them. */
  read(cells: string[], row: number, take: Take): void;
  /** The classes, where the columns fix them. */
  classes: string[] | null;
  /** What the columns hold. It follows "The table has". */
  description: string;
}

function scoreIn(cell: string | undefined, row: number, heading: string): number {
  const score = numberIn(cell);
  if (!Number.isNaN(score)) return score;
  throw new Error(
    `row ${row} has ${cell ? `"${cell.slice(0, 40)}"` : 'nothing'} in "${heading}", where a number should be`,
  );
}

function columnPerClass({ ofClasses }: PredictionColumns, header: string[]): EntryReader {
  const headings = ofClasses.map(({ column }) => columnName(header, column));
  return {
    classes: ofClasses.map(({ name }) => name),
    description:
      headings.length === 1
        ? `the score of one class of two, in “${headings[0]}”`
        : `a column for each class, from “${headings[0]}” to “${headings.at(-1)}”`,
    read(cells, row, take) {
      if (ofClasses.every(({ column }) => !cells[column])) return;
      for (let c = 0; c < ofClasses.length; c++)
        take(ofClasses[c].name, scoreIn(cells[ofClasses[c].column], row, headings[c]));
    },
  };
}

function listOfScores(column: number, count: number, heading: string): EntryReader {
  return {
    classes: Array.from({ length: count }, (_, c) => String(c)),
    description: `a list of every class’s score, in “${heading}”`,
    read(cells, row, take) {
      const scores = listIn(cells[column]);
      if (scores.length > 0 && scores.length !== count)
        throw new Error(
          `row ${row} lists ${scores.length} scores in "${heading}", where others list ${count}`,
        );
      for (const [c, score] of scores.entries()) take(String(c), scoreIn(score, row, heading));
    },
  };
}

function rankedClasses(
  { ranks }: PredictionColumns,
  header: string[],
  isClass: (name: string) => boolean,
): EntryReader {
  const [{ named, score }] = ranks;
  const beside = score < 0 ? '' : `, with its score in “${columnName(header, score)}”`;
  /** Competitions ask for the likeliest few with spaces between them. */
  function namesIn(cell = ''): string[] {
    const words = cell.includes(' ') && !isClass(cell) ? cell.split(/,? +/) : [];
    return words.length > 1 && words.every(isClass) ? words : listIn(cell);
  }
  return {
    classes: null,
    description:
      ranks.length > 1
        ? `the ${ranks.length} likeliest classes, the first in “${columnName(header, named)}”${beside}`
        : `the predicted class in “${columnName(header, named)}”${beside}`,
    read(cells, row, take) {
      for (const rank of ranks) {
        const names = namesIn(cells[rank.named]);
        const scores = rank.score < 0 ? [] : listIn(cells[rank.score]);
        const heading = columnName(header, rank.score);
        if (scores.length > Math.max(1, names.length))
          throw new Error(`row ${row} lists more scores in "${heading}" than it has classes`);
        for (const [i, name] of names.entries())
          take(name, rank.score < 0 ? Number.NaN : scoreIn(scores[i], row, heading));
      }
    },
  };
}

/** Which class a lone score is for. Most libraries give that of the later name. */
function positiveClass(known: string[], heading: string, assumptions: Assumptions): string {
  if (known.length > 2)
    throw new Error(
      `"${heading}" has one score for each image, and the project has more than two classes; choose the predicted class as the class column`,
    );
  const names = known.length > 0 ? [...known].sort().reverse() : ['1'];
  return assumptions.decide(
    'positive-class',
    `“${heading}” does not say which class it is the score of.`,
    names.map((name): [string, string] => [name, `take it as the score of “${name}”`]),
  );
}

/** `sample` has the table's first rows, and `known` the project's classes. */
export function entryReader(
  columns: PredictionColumns,
  header: string[],
  sample: string[][],
  known: string[],
  assumptions: Assumptions,
): EntryReader {
  if (columns.ofClasses.length > 0) return columnPerClass(columns, header);
  const [{ named, score }] = columns.ranks;
  const longest = (column: number): number =>
    Math.max(...sample.map((cells) => listIn(cells[column]).length));
  const heading = columnName(header, score);
  if (longest(score) > 1 && longest(named) <= 1) return listOfScores(score, longest(score), heading);
  const classes = new Set(known);
  if (named >= 0) return rankedClasses(columns, header, (name) => classes.has(name));
  const ofClasses = [{ column: score, name: positiveClass(known, heading, assumptions) }];
  return columnPerClass({ ...columns, ofClasses }, header);
}
