// What is in a project, read straight from its tables, and the difference between two such readings.
import type { Account } from '../../../src/api/accounts';
import type { Project } from '../../../src/main/store/project/project';
import { everything } from '../../support/items';

export interface Answer {
  item: number;
  question: number;
  role: 'label' | 'truth' | 'verdict';
  author: string;
  class: number;
  source: 'person' | 'check' | 'accepted' | 'cluster';
  /** Set for one that came with its picture. */
  folder: string | null;
  /** Set for one that was given for several items together. */
  of_case: string | null;
  time: number | null;
  path: string;
  questionName: string;
  className: string;
  /** The pixels of its item's picture. */
  digest: string;
}

export interface State {
  answers: Answer[];
  /** A picture that is cut up is no item. */
  items: { id: number; path: string; picture: number | null }[];
  /** Every row of the user's work. */
  rows: ReturnType<typeof everything>;
  /** The step that undo would take back, or 0. */
  step: number;
  hasCases: boolean;
}

export const readState = (project: Project): State => ({
  answers: project.all(
    `SELECT answers.*, path, questions.name AS questionName, classes.name AS className, digest FROM answers
     LEFT JOIN items ON items.id = answers.item LEFT JOIN copies ON copies.item = ifnull(picture, items.id)
     LEFT JOIN questions ON questions.id = answers.question
     LEFT JOIN classes ON (classes.id, classes.question) = (class, answers.question)`,
  ),
  items: project.all('SELECT id, path, picture FROM items WHERE cut IS NULL ORDER BY id'),
  rows: everything(project),
  step: project.column<number>('SELECT ifnull(max(id), 0) FROM steps WHERE NOT undone')[0],
  hasCases: Boolean(project.setting('cases')),
});

/** An answer that was replaced or removed is given as it was. */
export type Change = Answer & { change: 'added' | 'replaced' | 'removed'; now?: Answer };

const keyOf = ({ item, question, role, author }: Answer): string => [item, question, role, author].join();
const byKey = ({ answers }: State) => new Map(answers.map((answer) => [keyOf(answer), answer]));

export function changesBetween(before: State, after: State): Change[] {
  const was = byKey(before);
  const is = byKey(after);
  const changes: Change[] = [];
  for (const [key, answer] of was) {
    const now = is.get(key);
    if (!now) changes.push({ ...answer, change: 'removed' });
    else if (now.class !== answer.class || now.source !== answer.source || now.digest !== answer.digest)
      changes.push({ ...answer, change: 'replaced', now });
  }
  for (const [key, now] of is) if (!was.has(key)) changes.push({ ...now, change: 'added', now });
  return changes;
}

export const isByMachine = ({ source }: Answer): boolean => source === 'accepted' || source === 'cluster';

/** The answers that a person gave by hand, and which are now gone in every role. */
export const lostByHand = (before: State, after: State): Change[] =>
  changesBetween(before, after).filter(
    (lost) =>
      lost.change === 'removed' &&
      lost.folder === null &&
      !isByMachine(lost) &&
      !after.answers.some(
        (kept) => kept.item === lost.item && kept.author === lost.author && kept.class === lost.class,
      ),
  );

function kindOf(answer: Answer): string {
  if (isByMachine(answer)) return 'machine';
  return answer.source === 'check' ? 'check' : answer.role;
}

/** While there are cases, the rows of an answer for a whole case count once. Those that live on in another role are told apart. */
function countedChanges(before: State, after: State): Change[] {
  const livesOn = (lost: Change): boolean =>
    lost.change === 'removed' &&
    after.answers.some(
      (kept) =>
        kept.item === lost.item &&
        kept.class === lost.class &&
        !isByMachine(kept) &&
        (kept.author === lost.author || kept.time === lost.time),
    );
  const onceFor = (each: Change): string =>
    after.hasCases && each.of_case !== null
      ? [
          each.of_case,
          each.change,
          each.question,
          each.role,
          each.author,
          each.source,
          each.folder === null,
          livesOn(each),
        ].join()
      : keyOf(each);
  return [...new Map(changesBetween(before, after).map((each) => [onceFor(each), each])).values()];
}

/** A line for each answer and item that changed, to set beside `statedLines`. */
export function trueLines(before: State, after: State): string[] {
  const onlyIn = (state: State, other: State) =>
    state.items.filter(({ id }) => !other.items.some((item) => item.id === id));
  return [
    ...countedChanges(before, after).map(
      (each) => `${each.change} ${kindOf(each)} of question ${each.question} by "${each.author}"`,
    ),
    ...onlyIn(after, before).map(() => 'added item'),
    ...onlyIn(before, after).map(() => 'removed item'),
  ].sort();
}

export function statedLines(account: Account | undefined): string[] {
  if (!account) return [];
  return [
    ...account.answers.flatMap(({ change, kind, question, author, count }) =>
      Array(count).fill(`${change} ${kind} of question ${question} by "${author}"`),
    ),
    ...Array(account.items.added).fill('added item'),
    ...Array(account.items.removed).fill('removed item'),
  ].sort();
}

/** By names alone, since a step that is taken twice gives out other ids. */
export const answersInWords = ({ answers }: State): string[] =>
  answers
    .map(({ path, questionName, role, author, className, source }) =>
      [path, questionName, role, author === '' ? 'own' : 'colleague', className, source].join(' | '),
    )
    .sort();
