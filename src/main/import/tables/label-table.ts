import { basename } from 'node:path';
import { type Account, totalsOf } from '../../../api/accounts';
import { findNamed, naturalOrder } from '../../../api/class-names';
import type { TableChoices, TablePreview, TableReport } from '../../../api/imports';
import type { Role } from '../../../api/labels';
import { LIMITS } from '../../../api/limits';
import { YES } from '../../../api/questions';
import { leftOutWarnings, ROW } from '../../../api/tally';
import type { Warning } from '../../../api/warnings';
import { counted, number } from '../../../api/wording';
import { groupBy, sum } from '../../../model/numeric/arrays';
import type { LocatedItem } from '../../formats/known-items';
import { realPath } from '../../home/real-path';
import { Assumptions } from '../../reading/assumptions';
import { mayBeArray, readArray } from '../../reading/readers/numeric-array';
import { areSurelyOne, JOIN_OR_KEEP, spellingsText, usualSpellings } from '../../reading/spellings';
import {
  alternatives,
  columnName,
  namesClasses,
  namesLabels,
  namesParts,
} from '../../reading/tables/headings';
import { seemingLists } from '../../reading/tables/lists';
import { findLabelColumn, type LabelColumn, oneHotColumns } from '../../reading/tables/matching/label-column';
import {
  itemOf,
  type MatchedTable,
  matchTable,
  previewTable,
  readTableFile,
  refusal,
} from '../../reading/tables/matching/matched-table';
import { isOwnExport, kindOfRow, ofOneQuestion, type Unfit } from '../../reading/tables/matching/own-export';
import type { TableRow } from '../../reading/tables/matching/row-folders';
import { withoutMarkedRows } from '../../reading/tables/matching/row-kinds';
import { readTags } from '../../reading/tables/matching/tags';
import { missingMarkers } from '../../reading/tables/missing-labels';
import { Tallier } from '../../reading/tallier';
import { assumedEncoding } from '../../reading/text';
import type { MarkKind } from '../../store/answers/answers';
import { classNames, nameOrder, tidyClassName } from '../../store/answers/classes';
import { giveMarks, type Mark } from '../../store/answers/labels';
import { ensureQuestion, findQuestion, listQuestions, listTags } from '../../store/answers/questions';
import { enterAccount } from '../../store/history/ledger';
import { rehearse, Step } from '../../store/history/writer';
import { knownSets } from '../../store/items/known-sets';
import { knownItems } from '../../store/items/located-items';
import type { Project } from '../../store/project/project';
import { rememberTable } from '../../store/sources/sources';
import { chooseQuestion } from '../question';
import { joinVector } from './label-vector';

interface JoinedRow {
  row: number;
  cell: string;
  item: LocatedItem;
  label: string;
  as: MarkKind;
  author?: string;
  /** Where the label is a yes or a no to this. */
  tag?: string;
}

interface Join
  extends Pick<TableReport, 'pathColumn' | 'labelColumn' | 'guessedEncoding' | 'warnings' | 'tally'> {
  rows: JoinedRow[];
  unmatched: TableReport['unmatchedRows'];
}

const LISTED_ROWS = 100;
const SAMPLED_ROWS = 5;

const LEFT_OUT: Record<Unfit | 'several', { code: string; why: string }> = {
  several: { code: 'several-classes', why: 'more than one class; to keep them all, read the table as tags' },
  machine: {
    code: 'machine-labels',
    why: 'a class that came from a run, and a run cannot be scored against its own answers',
  },
  'not-random': {
    code: 'not-a-check',
    why: 'a label that a person gave before, which is no answer to a random spot check',
  },
};

function markersOfNone(labels: string[], classes: Set<string>, assumptions: Assumptions): Set<string> {
  const markers = missingMarkers(new Set(labels), classes);
  if (markers.size === 0) return markers;
  const reason = `In ${counted(labels.filter((label) => markers.has(label)).length, 'row')}, ${alternatives([...markers])} seems to mean that there is no label.`;
  const options = { none: 'give those images no class', class: 'take it as a class' };
  return assumptions.decide('missing-labels', reason, options) === 'none' ? markers : new Set();
}

/** The only column that could serve is still a guess, when its heading does not say so and others were passed over. */
function columnWarning({ width, join }: MatchedTable, { name, columns }: LabelColumn): Warning[] {
  if (
    width <= columns.length + 1 + (join?.within.length ?? 0) ||
    (columns.length === 1 && (namesLabels(name) || namesClasses(name)))
  )
    return [];
  return [
    {
      code: 'guessed-column',
      message: `No column is headed "label", so the labels were taken from "${name}".`,
    },
  ];
}

/** Returns the way from a row's cells to its classes, with lists parted and spellings settled. */
function classReader(
  { rows }: MatchedTable,
  column: LabelColumn,
  classes: Set<string>,
  assumptions: Assumptions,
): LabelColumn['read'] {
  const values = rows.flatMap(({ cells }) => column.read(cells));
  const lists = seemingLists(new Set(values), classes);
  const reason = `A cell such as "${[...lists.keys()][0]}" seems to list several classes.`;
  if (
    lists.size > 0 &&
    assumptions.decide('lists', reason, { split: 'read it as a list', whole: 'take it as one class' }) ===
      'whole'
  )
    lists.clear();
  const usual = usualSpellings(
    values.filter((value) => !lists.has(value)),
    classes,
  );
  const options = areSurelyOne(usual) ? JOIN_OR_KEEP : [...JOIN_OR_KEEP].reverse();
  if (
    usual.size > 0 &&
    assumptions.decide('similar-classes', `The classes ${spellingsText(usual)}`, options) === 'keep'
  )
    usual.clear();
  return (cells) => column.read(cells).flatMap((value) => lists.get(value) ?? usual.get(value) ?? value);
}

type ClassNames = Map<number | null, string>;

/** Paths from other folders are only a guess, which is not worth a person's label. */
function refuseDoubtfulReplacing(
  rows: (TableRow & { labels: string[] })[],
  path: number,
  role: Role,
  names: ClassNames,
): void {
  for (const { row, cells, match, labels } of rows) {
    if (!match?.isElsewhere) continue;
    const [item] = match.items;
    const before = names.get(role === 'label' ? item.givenLabel : item.truth);
    if (before !== undefined && before !== labels[0])
      throw new Error(
        `row ${row} names "${cells[path]}", which is in another folder than ${item.path}, and would replace its class; if they are one image, give its path as it is here`,
      );
  }
}

/** A column headed `author`; or one of annotators, where it shows that several have answered for one item. */
function authorColumn({ header, path, rows }: MatchedTable, assumptions: Assumptions): number {
  const column = header.findIndex((heading) =>
    /^(author|annotator|labell?er|rater|coder|reviewer|user)$/i.test(heading),
  );
  const countOf = (keyOf: (cells: string[]) => string): number =>
    new Set(rows.map(({ cells }) => keyOf(cells))).size;
  const isShared = countOf((cells) => `${cells[path]}\n${cells[column]}`) > countOf((cells) => cells[path]);
  if (column < 0 || header.length <= 2 || !(isShared || /^author$/i.test(header[column]))) return -1;
  const options = { theirs: 'keep each person’s answers apart', mine: 'take them all as yours' };
  return assumptions.decide('authors', `"${header[column]}" seems to say whose each answer is.`, options) ===
    'theirs'
    ? column
    : -1;
}

type AuthorOf = (row: TableRow) => string | undefined;

interface Joining {
  role: Role;
  authorOf: AuthorOf;
  labelColumn?: string;
  assumptions: Assumptions;
  tallier: Tallier;
}

const NO_LABEL = 'has no label';
const NO_ITEM = 'matches no item';
const DISPUTED = 'disagrees with another row for the same images';
const SETTLE = 'keep one of them, or read the table as tags';

/** Those of the rows that are not among the kept. */
function leaveOutRows(tallier: Tallier, rows: TableRow[], kept: TableRow[], reason: string): void {
  if (kept.length === rows.length) return;
  const cells = new Set(kept.map((row) => row.cells));
  for (const row of rows) if (!cells.has(row.cells)) tallier.leaveOut(reason, `row ${row.row}`);
}

function joinTags(
  table: MatchedTable,
  known: string[],
  { role, authorOf, labelColumn, assumptions, tallier }: Joining,
): Join {
  const { header, path, guessedEncoding } = table;
  const keyOf = (row: TableRow): string => `${row.match?.items[0].id ?? row.cells[path]} ${authorOf(row)}`;
  const { answers, read, name, warnings } = readTags(table, known, keyOf, assumptions, labelColumn);
  const rows = answers.flatMap(({ row, tag, label }) =>
    row.match
      ? {
          row: row.row,
          cell: row.cells[path],
          item: itemOf(table, row, row.match),
          label,
          as: role,
          author: authorOf(row),
          tag: tidyClassName(tag),
        }
      : [],
  );
  if (rows.length === 0) throw new Error(`none of the rows that match an item has a tag in "${name}"`);
  const unmatched = table.rows
    .filter(({ match }) => !match)
    .map(({ row, cells }) => ({ row, path: cells[path] ?? '' }));
  const matched = table.rows.filter(({ match }) => match);
  const tagged = read.filter(({ match }) => match);
  leaveOutRows(tallier, table.rows, matched, NO_ITEM);
  leaveOutRows(tallier, matched, tagged, 'gives no tag that counts');
  return {
    rows,
    unmatched,
    tally: tallier.tally(tagged.length),
    pathColumn: columnName(header, path),
    labelColumn: name,
    guessedEncoding,
    warnings: [...table.warnings, ...warnings],
  };
}

function joinRows(
  table: MatchedTable,
  names: ClassNames,
  { role, authorOf, labelColumn, assumptions, tallier }: Joining,
): Join {
  const classes = new Set(names.values());
  const { header, path } = table;
  const column = findLabelColumn(table, role, labelColumn);
  const meant = withoutMarkedRows(table, column.columns, assumptions);
  const read = isOwnExport(header) ? column.read : classReader(meant, column, classes, assumptions);
  const given = meant.rows
    .map((row) => ({ ...row, labels: read(row.cells) }))
    .filter(({ labels }) => labels.length > 0);
  leaveOutRows(tallier, table.rows, meant.rows, 'is marked as a guess, or as a class that is absent');
  leaveOutRows(tallier, meant.rows, given, NO_LABEL);
  if (header.some(namesParts))
    for (const own of groupBy(
      given,
      (row) => `${row.match?.items[0].id ?? row.cells[path]} ${authorOf(row)}`,
    ).values()) {
      const labels = [...new Set(own.flatMap((row) => row.labels))];
      for (const row of own) row.labels = labels;
    }
  refuseDoubtfulReplacing(given, path, role, names);
  const markers = markersOfNone(
    isOwnExport(header) ? [] : given.flatMap(({ labels }) => labels),
    classes,
    assumptions,
  );
  const joined = new Map<string, JoinedRow>();
  const unmatched: Join['unmatched'] = [];
  const leftOut: { row: number; reason: keyof typeof LEFT_OUT }[] = [];
  const repeats: { key: string; row: number }[] = [];
  const disputed = new Map<string, string>();
  let missing = 0;
  for (const each of given) {
    const { row, cells, match, labels } = each;
    const [label] = labels;
    const as = labels.length > 1 ? 'several' : kindOfRow(role, header, column.columns[0], cells);
    if (markers.has(label)) {
      missing += match ? 1 : 0;
      tallier.leaveOut(NO_LABEL, `row ${row}`);
    } else if (!match) unmatched.push({ row, path: cells[path] ?? '' });
    else if (as === 'several' || as === 'machine' || as === 'not-random') leftOut.push({ row, reason: as });
    else {
      const item = itemOf(table, each, match);
      const author = authorOf(each);
      const key = `${item.id} ${author}`;
      const earlier = joined.get(key);
      if (earlier && earlier.label !== label) {
        const dispute = `row ${row} labels ${item.path} "${label}", but row ${earlier.row} labels it "${earlier.label}"`;
        if (!table.join) throw new Error(`${dispute}; ${SETTLE}`);
        disputed.set(key, dispute);
      }
      if (earlier) repeats.push({ key, row: earlier.row });
      joined.set(key, { row, cell: cells[path], item, label, as, author });
    }
  }
  const [firstDispute] = disputed.values();
  if (disputed.size > 0 && disputed.size === joined.size) throw new Error(`${firstDispute}; ${SETTLE}`);
  for (const { key, row } of repeats)
    if (disputed.has(key)) tallier.leaveOut(DISPUTED, `row ${row}`);
    else tallier.joined++;
  for (const key of disputed.keys()) {
    tallier.leaveOut(DISPUTED, `row ${joined.get(key)?.row}`);
    joined.delete(key);
  }
  if (joined.size + missing === 0) {
    throw new Error(
      leftOut.length > 0
        ? `each row that matches an item has ${LEFT_OUT[leftOut[0].reason].why}`
        : `none of the rows that match an item has a label in "${column.name}"`,
    );
  }
  for (const { row } of unmatched) tallier.leaveOut(NO_ITEM, `row ${row}`);
  for (const { row, reason } of leftOut) tallier.leaveOut(`has ${LEFT_OUT[reason].why}`, `row ${row}`);
  const warnings = [...groupBy(leftOut, ({ reason }) => reason)].map(([reason, rows]) => ({
    code: LEFT_OUT[reason].code,
    message: `${counted(rows.length, 'row was', 'rows were')} left out, beginning with row ${rows[0].row}. Each has ${LEFT_OUT[reason].why}.`,
  }));
  if (firstDispute)
    warnings.push({
      code: 'conflicting-rows',
      message: `Rows disagree on ${counted(disputed.size, 'value')} of "${table.join?.field}", whose images were left as they were. For example, ${firstDispute}.`,
    });
  return {
    rows: [...joined.values()],
    tally: tallier.tally(joined.size),
    unmatched,
    pathColumn: columnName(header, path),
    labelColumn: column.name,
    guessedEncoding: table.guessedEncoding,
    warnings: [
      ...table.warnings,
      ...(labelColumn === undefined ? columnWarning(table, column) : []),
      ...warnings,
    ],
  };
}

async function joinTable(
  project: Project,
  file: string,
  role: Role,
  names: ClassNames,
  choices: TableChoices & { question: string },
  assumptions: Assumptions,
): Promise<Join> {
  const bytes = await readTableFile(knownItems(project), file);
  const tallier = new Tallier();
  if (!bytes || !mayBeArray(bytes)) {
    const { pathColumn, labelColumn, question } = choices;
    const whole = await matchTable(knownSets(project, 'answers'), { file, bytes, pathColumn, assumptions });
    const table = ofOneQuestion(whole, question);
    tallier.entries = whole.rows.length;
    leaveOutRows(tallier, whole.rows, table.rows, `is no person’s label for the question “${question}”`);
    table.warnings = [...table.warnings, ...leftOutWarnings(tallier.tally(0), ROW)];
    const authors = choices.author ? -1 : authorColumn(table, assumptions);
    const authorOf: AuthorOf = ({ cells }) => choices.author ?? (cells[authors] || undefined);
    const joining = { role, authorOf, labelColumn, assumptions, tallier };
    if (!choices.tags) return joinRows(table, names, joining);
    return joinTags(
      table,
      listTags(project).map(({ name }) => name),
      joining,
    );
  }
  const all = joinVector(project, readArray(bytes, LIMITS.tableBytes), basename(file));
  const given = all.filter(({ label }) => label);
  const markers = markersOfNone(
    given.map(({ label }) => label),
    new Set(names.values()),
    assumptions,
  );
  const rows = given
    .filter(({ label }) => !markers.has(label))
    .map(({ item, label }) => ({
      row: item.page + 1,
      cell: `#${item.page}`,
      item,
      label,
      as: role,
      author: choices.author,
    }));
  tallier.entries = all.length;
  for (const { item, label } of all)
    if (!label || markers.has(label)) tallier.leaveOut(NO_LABEL, `row ${item.page + 1}`);
  return {
    rows,
    tally: tallier.tally(rows.length),
    unmatched: [],
    pathColumn: null,
    labelColumn: null,
    warnings: [],
  };
}

/** A table as it reads for one question, whose classes help to tell what its cells mean. */
interface QuestionsJoin extends Join {
  question: string;
  /** Asks that question. */
  project: Project;
  assumptions: Assumptions;
}

async function joinFor(
  anyProject: Project,
  question: string,
  file: string,
  role: Role,
  choices: TableChoices,
): Promise<QuestionsJoin> {
  // No question has the id 0, so it stands for one that is yet to be added.
  const project = anyProject.asking(findQuestion(anyProject, question)?.id ?? 0);
  const assumptions = new Assumptions(choices.assume);
  try {
    const join = await joinTable(
      project,
      file,
      role,
      classNames(project),
      { ...choices, question },
      assumptions,
    );
    const rows = join.rows.map((row) => ({ ...row, label: tidyClassName(row.label) }));
    return { ...join, rows, question, project, assumptions };
  } catch (error) {
    throw refusal(file, error, assumptions);
  }
}

/** Where no question is named, only the table's classes tell which is meant, so it may have to be read twice. */
async function joinForItsQuestion(
  project: Project,
  file: string,
  role: Role,
  choices: TableChoices,
): Promise<QuestionsJoin> {
  const trial = await joinFor(
    project,
    choices.question ?? listQuestions(project)[0].name,
    file,
    role,
    choices,
  );
  if (choices.tags) return trial;
  const classes = [...new Set(trial.rows.map(({ label }) => label))];
  const question = chooseQuestion(project, choices.question, classes, trial.labelColumn);
  return question === trial.question ? trial : joinFor(project, question, file, role, choices);
}

const idsOf = ({ item }: JoinedRow): number[] => item.members ?? [item.id];

/** A row for one frame stands before the row for its video. */
function marksOf(rows: JoinedRow[]): Mark[] {
  const hasSets = rows.some(({ item }) => item.members);
  const named = new Set(hasSets ? rows.map(({ item, author }) => `${item.id} ${author}`) : []);
  return rows.flatMap(({ item, label: name, as, author }) =>
    item.members
      ? item.members
          .filter((id) => !named.has(`${id} ${author}`))
          .map((id) => ({ id, name, as, author, ofCase: item.path }))
      : { id: item.id, name, as, author },
  );
}

/** As one step, which is rolled back without `apply`. */
function giveRows(
  project: Project,
  question: string,
  file: string,
  rows: JoinedRow[],
  apply: boolean,
): Account {
  const step = new Step(project, `read ${basename(file)}`);
  function give(): Account {
    step.write(() => {
      for (const [tag, own] of groupBy(rows, (row) => row.tag)) {
        giveMarks(ensureQuestion(project, tag ?? question, tag !== undefined), marksOf(own));
      }
    });
    const account = step.account();
    enterAccount(project, step, () => account);
    return account;
  }
  if (!apply) return rehearse(project, give).result;
  return project.write(() => {
    rememberTable(project, realPath(file));
    return give();
  });
}

/** Matches a table to the items, and with `apply` also sets them: all of them, as one undoable step, or none. */
export async function readLabelTable(
  anyProject: Project,
  file: string,
  role: Role,
  apply: boolean,
  choices: TableChoices,
): Promise<TableReport> {
  const { rows, unmatched, question, project, assumptions, ...findings } = await joinForItsQuestion(
    anyProject,
    file,
    role,
    choices,
  );
  const existing = new Set(classNames(project).values());
  if (!choices.tags && new Set([...existing, ...rows.map(({ label }) => label)]).size > LIMITS.classes)
    throw refusal(
      file,
      new Error(
        `it would take the project past the limit of ${number(LIMITS.classes)} classes; choose another as the label column`,
      ),
    );
  const tags = listTags(project);
  const compare = choices.tags ? naturalOrder : nameOrder(project);
  const account = giveRows(project, question, file, rows, apply);
  return {
    question: choices.tags ? null : question,
    labelled: new Set(rows.flatMap(idsOf)).size,
    account,
    replaced: totalsOf(account).replaced,
    unmatched: unmatched.length,
    unmatchedRows: unmatched.slice(0, LISTED_ROWS),
    classes: [
      ...groupBy(
        rows.filter(({ tag, label }) => !tag || label === YES),
        ({ tag, label }) => tag ?? label,
      ),
    ]
      .map(([name, members]) => ({
        name,
        items: sum(members.map((row) => idsOf(row).length)),
        isNew: choices.tags ? !findNamed(tags, name) : !existing.has(name),
      }))
      .sort((a, b) => compare(a.name, b.name)),
    sample: rows.slice(0, SAMPLED_ROWS).map(({ cell, item, label, tag }) => ({
      cell,
      path: item.path,
      label: tag ? `${tag}: ${label}` : label,
    })),
    ...findings,
    assumptions: assumptions.made,
    warnings: [...findings.warnings, ...assumptions.warnings],
  };
}

/** What a picker needs, even for a table that cannot be read until its columns are chosen. */
export async function previewLabelTable(
  project: Project,
  file: string,
  { pathColumn, assume }: TableChoices,
): Promise<TablePreview> {
  const assumptions = new Assumptions(assume);
  try {
    const bytes = await readTableFile(knownItems(project), file);
    if (bytes && mayBeArray(bytes))
      return { columns: [], rows: [], pathColumn: null, oneHot: null, assumptions: [] };
    const { table, ...preview } = await previewTable(knownSets(project, 'answers'), {
      file,
      bytes,
      pathColumn,
      assumptions,
    });
    // A table that has only such rows is refused, and the preview is then the one place to choose otherwise.
    if (table) withoutMarkedRows(table, [table.path], assumptions);
    return {
      ...preview,
      assumptions: assumptions.made,
      pathColumn: table ? columnName(table.header, table.path) : null,
      oneHot: (table && oneHotColumns(table)?.name) ?? null,
    };
  } catch (error) {
    // Reading the table gives the reason, and another encoding may mend it.
    if (assumedEncoding(assumptions))
      return { columns: [], rows: [], pathColumn: null, oneHot: null, assumptions: assumptions.made };
    throw refusal(file, error);
  }
}
