// A model's predictions, from rows that are matched to items. Failures are clauses, to follow the table's name.
import { LIMITS } from '../../../../api/limits';
import type { GivenProbabilities } from '../../../../api/runs';
import { number } from '../../../../api/wording';
import { listIn } from './cells';
import { areClassNumbers, classFinder, type Naming, nameClasses } from './classes';
import { findPredictionColumns, hasLogitWord, type PredictionColumns } from './columns';
import { type EntryReader, entryReader } from './entries';
import { type Scale, type Scores, toProbabilities } from './scores';

/** The rows that name an item. They are asked for one by one, so that an array need not be held as text. */
export interface ItemRows {
  header: string[];
  width: number;
  path: number;
  count: number;
  at(place: number): { id: number; row: number; cells: string[] };
}

export interface TablePredictions {
  /** They ascend. */
  ids: Int32Array;
  classes: { name: string; written: string }[];
  predicted: Int32Array;
  /** Items × classes. Where the table has none, the predicted class has it all. */
  probabilities: Float32Array;
  given: GivenProbabilities;
  layout: string;
}

const SAMPLED_ROWS = 500;

const SCALE_SENTENCES: Record<Scale, string> = {
  probabilities: 'The scores are probabilities.',
  percentages: 'The scores are percentages.',
  logits: 'The scores are logits, and were turned into probabilities.',
  rescale: 'Each image’s scores were divided by their sum.',
  ignore: 'With no probabilities, there will be no curves or thresholds.',
};

/** Scores and choices by the class as it is written. */
interface Gathered extends Scores {
  ids: Int32Array;
  /** The class that the table puts first, or −1 where its scores are to decide. */
  first: Int32Array;
  hasScores: boolean;
}

/** A table of predictions, whose columns have been told apart. */
export class PredictionTable {
  readonly columns: PredictionColumns;
  /** It is known once `read` has got as far as the classes, even if that then fails. */
  hasClassNumbers = false;
  private readonly sample: string[][];

  constructor(
    private readonly rows: ItemRows,
    private readonly naming: Naming,
    classColumn?: string,
  ) {
    const count = Math.min(SAMPLED_ROWS, rows.count);
    this.sample = Array.from(
      { length: count },
      (_, i) => rows.at(Math.floor((i * rows.count) / count)).cells,
    );
    const find = classFinder(naming.known);
    const isClass = (name: string): boolean => find(name) !== undefined;
    this.columns = findPredictionColumns({ ...rows, rows: this.sample }, isClass, classColumn);
  }

  /** The items that have a prediction, the classes that the rows name, and whether each item has them all. */
  private survey(reader: EntryReader): { ids: Int32Array; written: string[]; isWhole: boolean } {
    const written = new Set(reader.classes);
    const ids = new Set<number>();
    let entries = 0;
    for (let place = 0; place < this.rows.count; place++) {
      const { id, row, cells } = this.rows.at(place);
      reader.read(cells, row, (name) => {
        ids.add(id);
        written.add(name);
        entries++;
      });
      if (written.size > LIMITS.classes)
        throw new Error(
          `it names more than the limit of ${number(LIMITS.classes)} classes; choose another as the class column`,
        );
    }
    if (ids.size === 0) throw new Error('none of the rows that match an item has a prediction');
    return {
      ids: Int32Array.from(ids).sort(),
      written: [...written],
      isWhole: written.size > 1 && entries >= ids.size * written.size,
    };
  }

  private get declared(): Scores['declared'] {
    const { ofClasses, ranks } = this.columns;
    const column = ofClasses[0]?.column ?? ranks[0].score;
    const heading = this.rows.header[column] ?? '';
    if (hasLogitWord(heading)) return 'logits';
    const hasSign = this.sample.some((cells) => cells[column]?.endsWith('%'));
    return hasSign || /%|percent|pct/i.test(heading) ? 'percentages' : null;
  }

  private gather(
    reader: EntryReader,
    ids: Int32Array,
    placeOfClass: Map<string, number>,
    classes: number,
  ): Gathered {
    if (ids.length * classes > LIMITS.probabilities)
      throw new Error(
        `it would give more than the limit of ${LIMITS.probabilities / 1e6} million probabilities`,
      );
    const placeOfId = new Int32Array((ids.at(-1) as number) + 1);
    for (const [place, id] of ids.entries()) placeOfId[id] = place;
    const values = new Float32Array(ids.length * classes).fill(Number.NaN);
    const rows = new Int32Array(ids.length);
    const first = new Int32Array(ids.length).fill(-1);
    // Beside every class's score, a predicted class may follow the model's own threshold.
    const decided = reader.classes ? (this.columns.ranks[0]?.named ?? -1) : -1;
    let hasScores = false;
    for (let place = 0; place < this.rows.count; place++) {
      const { id, row, cells } = this.rows.at(place);
      const item = placeOfId[id];
      let isFirst = true;
      reader.read(cells, row, (name, score) => {
        const group = placeOfClass.get(name) as number;
        const earlier = values[item * classes + group];
        const differs = Number.isNaN(score)
          ? isFirst && first[item] >= 0 && first[item] !== group
          : !Number.isNaN(earlier) && earlier !== Math.fround(score);
        if (differs)
          throw new Error(
            rows[item] === row
              ? `row ${row} gives "${name}" two scores`
              : `rows ${rows[item]} and ${row} give "${cells[this.rows.path]}" different predictions; keep one of them`,
          );
        rows[item] ||= row;
        if (!Number.isNaN(score)) values[item * classes + group] = score;
        else if (isFirst) first[item] = group;
        if (isFirst && decided >= 0) first[item] = placeOfClass.get(listIn(cells[decided])[0]) ?? -1;
        hasScores ||= !Number.isNaN(score);
        isFirst = false;
      });
    }
    return { ids, values, classes, rows, first, hasScores, declared: this.declared };
  }

  /** Beside a predicted class of two, a score that is low for all of one class is the other's probability, and no confidence. */
  private turnScoresOfOneClass({ values, first }: Gathered, names: string[]): void {
    const scoresOf = (group: number): Float32Array =>
      values.filter((value, at) => at % 2 === group && !Number.isNaN(value));
    const own = [scoresOf(0), scoresOf(1)];
    if (own[0].length + own[1].length !== first.length) return;
    const negative = own.findIndex((scores, group) => {
      const highest = scores.reduce((most, score) => Math.max(most, score), -Infinity);
      return scores.some((score) => score < 0.5) && own[1 - group].every((score) => score >= highest);
    });
    if (negative < 0) return;
    const positive = names[1 - negative];
    const chosen = this.naming.assumptions.decide(
      'positive-class',
      `The scores are low wherever “${names[negative]}” is predicted.`,
      [
        [positive, `take them all as the score of “${positive}”`],
        ['predicted', 'take each as that of the predicted class'],
      ],
    );
    if (chosen !== positive) return;
    for (let item = 0; item < first.length; item++) {
      if (first[item] !== negative) continue;
      values[2 * item + 1 - negative] = values[2 * item + negative];
      values[2 * item + negative] = Number.NaN;
    }
  }

  read(): TablePredictions {
    const { known, assumptions } = this.naming;
    const reader = entryReader(this.columns, this.rows.header, this.sample, known, assumptions);
    const { ids, written, isWhole } = this.survey(reader);
    this.hasClassNumbers = areClassNumbers(written);
    const meant = nameClasses(written, isWhole, this.naming);
    const names = [...new Set(meant)];
    if (reader.classes && names.length < reader.classes.length)
      throw new Error('two of its columns are for one class; keep one of them');
    const isLoneScore = reader.classes?.length === 1;
    if (isLoneScore && new Set([...known, ...names]).size > 2)
      throw new Error(
        `it has the scores of "${names[0]}" alone, which is enough only where there are two classes`,
      );
    // A model may know classes that it never puts first.
    if (!isWhole) names.push(...known.filter((each) => !names.includes(each)));
    // Something must take the rest of the probability.
    if (names.length === 1) names.push(names[0] === '1' ? '0' : `not ${names[0]}`);
    const placeOfClass = new Map([
      ...names.map((name, group) => [name, group] as const),
      ...written.map((name, i) => [name, names.indexOf(meant[i])] as const),
    ]);
    const gathered = this.gather(reader, ids, placeOfClass, names.length);
    const { values, first, hasScores } = gathered;
    if (isLoneScore) completeLogits(gathered);
    else if (hasScores) chooseLikeliest(gathered);
    if (hasScores && !reader.classes && names.length === 2) this.turnScoresOfOneClass(gathered, names);
    const { scale, given } = hasScores
      ? toProbabilities(gathered, assumptions)
      : ({ scale: 'ignore', given: 'none' } as const);
    chooseLikeliest(gathered);
    if (given === 'none') {
      values.fill(0);
      for (const [item, group] of first.entries()) values[item * names.length + group] = 1;
    }
    const isLong = !reader.classes && hasScores && this.rows.count >= 2 * ids.length;
    const sentences = [
      `The table has ${isLong ? 'a row for each image and class, and ' : ''}${reader.description}.`,
      SCALE_SENTENCES[scale],
      given === 'some' && 'What they leave over is shared evenly among the other classes.',
    ];
    return {
      ids,
      classes: names.map((name) => ({ name, written: written[meant.indexOf(name)] ?? name })),
      predicted: first,
      probabilities: values,
      given,
      layout: sentences.filter(Boolean).join(' '),
    };
  }
}

/** A lone logit is that of its class against zero for the other. */
function completeLogits({ values, declared }: Gathered): void {
  const outside = values.filter((value) => value < 0 || value > 1).length;
  if (declared !== 'logits' && !(values.some((value) => value < 0) && 8 * outside > values.length)) return;
  for (let at = 1; at < values.length; at += 2) values[at] = 0;
}

/** For the items whose class the table has not chosen itself. */
function chooseLikeliest({ values, classes, first }: Gathered): void {
  for (let item = 0; item < first.length; item++) {
    if (first[item] >= 0) continue;
    let best = Number.NEGATIVE_INFINITY;
    for (let group = 0; group < classes; group++) {
      const value = values[item * classes + group];
      if (!(value > best || (value === best && first[item] < 0))) continue;
      best = value;
      first[item] = group;
    }
  }
}
