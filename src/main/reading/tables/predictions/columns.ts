// Which columns of a table hold a model's classes and its scores. Failures are clauses, to follow the table's name.
import { bestBy, groupBy, median, range, sum } from '../../../../model/numeric/arrays';
import { columnCalled, headed, namesAsides, namesIdentifiers, namesRowNumbers } from '../headings';
import { noSuchColumn } from '../matching/matched-table';
import { listIn, numberIn } from './cells';

/** A table's first rows. */
export interface TableHead {
  /** Empty where there is none. */
  header: string[];
  width: number;
  path: number;
  rows: string[][];
}

interface ClassColumn {
  column: number;
  name: string;
}

/** A column is −1 where the table has none such. */
export interface PredictionColumns {
  /** Each has the scores of one class. */
  ofClasses: ClassColumn[];
  /** A predicted class and its score, the likeliest first. A score with no class is a list of all, or that of one class of two. */
  ranks: { named: number; score: number }[];
  truth: number;
}

const SCORE =
  'p|pr|probas?|probs?|probabilit(?:y|ies)|scores?|logits?|conf|confidences?|softmax|pct|percent|percentage';
const PREDICTED = 'preds?|predict|predicted|predictions?|top|guess|hat|yhat|ypred|argmax|output|model|best';
const CLASS = 'class|classes|labels?|category|name|id|idx|index|y|species|target';
const FILLER = 'max|log|rank|k|of|results?|value';
const ORDINALS = ['first', 'second', 'third', 'fourth', 'fifth'];

const hasWord = (words: string): ((heading: string) => boolean) =>
  headed(new RegExp(`(^|[ \\d(])(${words})([ \\d)]|$)`));
const hasOnly = (words: string): ((heading: string) => boolean) =>
  headed(new RegExp(`^((${words}|${ORDINALS.join('|')}|\\d+|\\(?%\\)?) ?)+$`));

const hasScoreWord = hasWord(SCORE);
const hasPredictedWord = hasWord(PREDICTED);
export const hasLogitWord = hasWord('logits?|log ?(probs?|probability|softmax|p)');
const hasTruthWord = hasWord('true|truth|actual|gt|gold|expected|real|correct');
const isOfOurWords = hasOnly(`${SCORE}|${PREDICTED}|${CLASS}|${FILLER}`);
const namesClass = hasWord('class|classes|labels?|category|species|target|y');
const namesMeasure = hasWord('loss|entropy|margin|latency|ms|seconds|epoch|step|uncertainty|rank|correct');
const namesVerdict = headed(/^(is )?correct$/);

/** As in `p_cat`, `prob.cat`, `P(cat)`, `.pred_cat` and `prob3`. */
const PREFIXED = new RegExp(
  `^(\\.?(?:(?:pred\\w*?|class|log|y)[ _.]?)?(?:${SCORE}|preds?|predictions?|outputs?))(?:[ _.:-]+(.+)|\\s*[([](.+)[)\\]]|(\\d+))$`,
  'i',
);
const SUFFIXED = new RegExp(`^(.+?)([ _.-]+(?:${SCORE})|\\s*\\(?%\\)?)$`, 'i');

function affixed(heading: string): { affix: string; name: string } | null {
  const before = PREFIXED.exec(heading);
  if (before) return { affix: `${before[1]}…`, name: before[2] ?? before[3] ?? before[4] };
  const after = SUFFIXED.exec(heading);
  return after && { affix: `…${after[2]}`, name: after[1] };
}

/** The number in `3`, `3.0`, `class_3` or `LABEL_3`, or else NaN. */
export const classNumberIn = (name: string): number =>
  Number(/^(?:(?:class|label)[ _]?)?(\d+)(?:\.0+)?$/i.exec(name)?.[1]);

function rankIn(heading: string): number | null {
  const ordinal = ORDINALS.findIndex((word) => heading.toLowerCase().includes(word));
  const digits = /\d+/.exec(heading);
  return digits ? Number(digits[0]) : ordinal >= 0 ? ordinal + 1 : null;
}

interface Column {
  column: number;
  heading: string;
  isNumeric: boolean;
  hasFractions: boolean;
  /** It has nothing but 0 and 1. */
  isFlag: boolean;
}

function describe({ header, width, path, rows }: TableHead): Column[] {
  return range(width).flatMap((column) => {
    const numbers = rows.flatMap((cells) => listIn(cells[column])).map(numberIn);
    if (column === path || numbers.length === 0) return [];
    const valid = numbers.filter((value) => !Number.isNaN(value));
    // A stray word among the numbers is told of with its row, and does not make this a column of words.
    const isNumeric = 2 * valid.length >= numbers.length;
    return {
      column,
      heading: header[column] ?? '',
      isNumeric,
      hasFractions: isNumeric && !valid.every(Number.isInteger),
      isFlag: numbers.every((value) => value === 0 || value === 1),
    };
  });
}

/** Columns such as `top1`, `top1_prob`, `label_2` and `score_2`. */
function numberedRanks(columns: Column[]): PredictionColumns['ranks'] {
  const ours = columns.filter(({ heading }) => isOfOurWords(heading));
  const ranks: PredictionColumns['ranks'] = [];
  for (let rank = 1; ; rank++) {
    const own = ours.filter(({ heading }) => rankIn(heading) === rank && /\D/.test(heading));
    const named = own.find((each) => !hasScoreWord(each.heading) && !each.hasFractions && !each.isFlag);
    const score = own.find((each) => each !== named && each.isNumeric && hasScoreWord(each.heading));
    if (named) ranks.push({ named: named.column, score: score?.column ?? -1 });
    // The first may have no number.
    else if (rank > 1) return ranks;
  }
}

type IsClass = (name: string) => boolean;

function affixedColumns(columns: Column[], isClass: IsClass): ClassColumn[] {
  const found = columns.flatMap(({ column, heading, isNumeric }) => {
    const parts = isNumeric && !isClass(heading) ? affixed(heading) : null;
    if (!parts) return [];
    const isName = !isOfOurWords(parts.name) || !Number.isNaN(classNumberIn(parts.name));
    return isClass(parts.name) || (isName && !hasTruthWord(parts.name)) ? { column, ...parts } : [];
  });
  const groups = [...groupBy(found, ({ affix }) => affix.toLowerCase()).values()];
  return bestBy(groups, (group) => group.length - (hasLogitWord(group[0].affix) ? 0.5 : 0)) ?? [];
}

function addUp({ rows }: TableHead, columns: Column[]): boolean {
  const totals = rows.map((cells) => sum(columns.map(({ column }) => numberIn(cells[column]))));
  const usual = median(totals.filter(Number.isFinite));
  return Math.abs(usual - 1) < 0.015 || Math.abs(usual - 100) < 1.5;
}

function bareColumns(head: TableHead, columns: Column[], isClass: IsClass, hasClass: boolean): ClassColumn[] {
  const numeric = columns.filter(({ heading, isNumeric }) => isNumeric && heading !== '');
  const sure = numeric.filter(({ heading }) => isClass(heading) || !Number.isNaN(classNumberIn(heading)));
  const asides = [isOfOurWords, namesAsides, namesIdentifiers, namesRowNumbers, namesMeasure, hasTruthWord];
  const possible = numeric.filter(
    (each) => sure.includes(each) || !asides.some((names) => names(each.heading)),
  );
  const likely = possible.filter((each) => sure.includes(each) || each.hasFractions);
  const chosen =
    [likely, possible, sure].find((each) => each.length > 1 && addUp(head, each)) ??
    (sure.length > 1 || !hasClass ? likely : []);
  return chosen.length > 1 || sure.includes(chosen[0])
    ? chosen.map(({ column, heading }) => ({ column, name: heading }))
    : [];
}

/** With no header, classes and scores take turns, or all are scores. */
function headlessColumns(columns: Column[]): PredictionColumns {
  const named = columns.filter(({ hasFractions }) => !hasFractions);
  const scores = columns.filter(({ hasFractions }) => hasFractions);
  if (
    columns.length > 1 &&
    columns.every(({ hasFractions, isFlag }) => hasFractions || isFlag) &&
    scores.length > 1
  )
    return { ofClasses: columns.map(({ column }, i) => ({ column, name: String(i) })), ranks: [], truth: -1 };
  if (named.length > Math.max(1, scores.length))
    throw new Error('it has no header to say which column is the prediction; choose one as the class column');
  const ranks = range(Math.max(1, named.length)).map((i) => ({
    named: named[i]?.column ?? -1,
    score: scores[i]?.column ?? -1,
  }));
  return { ofClasses: [], ranks, truth: -1 };
}

/** `classColumn` is the user's choice. */
export function findPredictionColumns(
  head: TableHead,
  isClass: IsClass,
  classColumn?: string,
): PredictionColumns {
  const { header, width } = head;
  const all = describe(head);
  const chosen = classColumn === undefined ? -1 : columnCalled(classColumn, header, width);
  if (classColumn !== undefined && chosen < 0) throw noSuchColumn(classColumn, header, width);
  if (header.length === 0 && chosen < 0) return headlessColumns(all);

  const numbered = chosen < 0 ? numberedRanks(all) : [];
  const columns = all.filter(({ column }) => !numbered.some((rank) => Object.values(rank).includes(column)));
  const byAffix = affixedColumns(columns, isClass);
  const rest = columns.filter(({ column }) => !byAffix.some((each) => each.column === column));
  const wordy = rest
    .filter(({ heading, hasFractions }) => !hasFractions && !hasScoreWord(heading) && !isClass(heading))
    .filter(({ heading }) => !namesVerdict(heading) && !/^model( ?_?(name|id))?$/i.test(heading))
    // A name says more than a number.
    .sort((a, b) => Number(a.isNumeric) - Number(b.isNumeric));
  const said = wordy.find(({ heading }) => hasPredictedWord(heading) && !hasTruthWord(heading));
  const plain = wordy.find(
    ({ heading }) => namesClass(heading) && !hasPredictedWord(heading) && rankIn(heading) === null,
  );
  const truth = wordy.find(({ heading }) => hasTruthWord(heading)) ?? plain;
  const predicted = chosen >= 0 ? chosen : (said?.column ?? -1);
  const truthBeside = (named: number): number => (truth && truth.column !== named ? truth.column : -1);

  const ofClasses =
    byAffix.length > 1 ? byAffix : bareColumns(head, rest, isClass, predicted >= 0 || numbered.length > 0);
  const single = byAffix.filter(({ name }) => isClass(name) || !Number.isNaN(classNumberIn(name)));
  if (ofClasses.length + single.length > 0) {
    const named = rankIn(header[numbered[0]?.named] ?? '') === 1 ? numbered[0].named : predicted;
    const ranks = named < 0 ? [] : [{ named, score: -1 }];
    return { ofClasses: ofClasses.length > 0 ? ofClasses : single, ranks, truth: truthBeside(named) };
  }
  if (rankIn(header[numbered[0]?.named] ?? '') === 1)
    return { ofClasses: [], ranks: numbered, truth: truthBeside(-1) };

  const scores = columns.filter(
    ({ column, heading, isNumeric }) => isNumeric && column !== predicted && !hasTruthWord(heading),
  );
  const score =
    scores.find(({ heading }) => hasScoreWord(heading) && !hasLogitWord(heading)) ??
    scores.find(({ heading }) => hasScoreWord(heading));
  const fractions = scores.find(({ heading, hasFractions }) => hasFractions && isOfOurWords(heading));
  // Beside a column of predicted fractions, "label" is the truth.
  const mayGuess = !(fractions && !score);
  const guessed = [plain, wordy.length === 1 ? wordy[0] : undefined].find(
    (each) => mayGuess && each && !hasTruthWord(each.heading),
  );
  const named = predicted >= 0 ? predicted : (guessed?.column ?? -1);
  const first = { named, score: (score ?? (named < 0 ? fractions : undefined))?.column ?? -1 };
  if (first.named < 0 && first.score < 0)
    throw new Error(
      'no column seems to hold a predicted class or a probability; choose one as the class column',
    );
  return { ofClasses: [], ranks: [first, ...numbered], truth: truthBeside(named) };
}

/** Labels have no fractions beside them, and no heading that speaks of predictions. */
export function seemPredictions(head: TableHead): boolean {
  const columns = describe(head);
  const fractions = columns.filter(({ hasFractions }) => hasFractions);
  const saysPredicted = hasWord('preds?|predicted|predictions?|yhat|y hat|top ?1');
  return (
    columns.some(({ heading }) => saysPredicted(heading)) ||
    fractions.some(
      ({ heading }) => (hasScoreWord(heading) && isOfOurWords(heading)) || PREFIXED.test(heading),
    ) ||
    fractions.filter(({ heading }) => SUFFIXED.test(heading)).length > 1 ||
    (fractions.length > 1 && addUp(head, fractions)) ||
    // Nothing is left that could be a label.
    (fractions.length > 0 && columns.length - fractions.length <= 1)
  );
}
