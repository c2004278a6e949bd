// What a step did to a project's answers and items. The writer works it out, and every host words it from here.
import { groupBy, sum } from '../model/numeric/arrays';
import { counted } from './wording';

const CHANGES = ['added', 'replaced', 'removed'] as const;
export type AnswerChange = (typeof CHANGES)[number];
export type AnswerTotals = Record<AnswerChange, number>;

const NOUNS = {
  label: ['label', 'labels'],
  check: ['spot check', 'spot checks'],
  truth: ['withheld label', 'withheld labels'],
  verdict: ['verdict', 'verdicts'],
  machine: ['label from a run', 'labels from a run'],
} as const;

/** Answers that are alike, and changed alike. An answer that is replaced or removed is described as it was. */
export interface AccountLine {
  change: AnswerChange;
  question: number;
  /** Only where the project has several questions, since this one may not be on view. */
  questionName?: string;
  /** As it is stored: '' for the project's own user. */
  author: string;
  /** All but the last are a person's. */
  kind: keyof typeof NOUNS;
  /** It came with its picture, from the name of a folder or from the file. */
  isImported: boolean;
  /** It was removed, but is still there in another role, or under another author's name. */
  livesOn: boolean;
  count: number;
}

export interface Account {
  answers: AccountLine[];
  items: { added: number; removed: number };
}

/** That of a step which waits for the user's consent. */
export interface ProposedStep extends Account {
  title: string;
}

export const joinAccounts = (accounts: Account[]): Account => ({
  answers: accounts.flatMap(({ answers }) => answers),
  items: {
    added: sum(accounts.map(({ items }) => items.added)),
    removed: sum(accounts.map(({ items }) => items.removed)),
  },
});

export const countOf = (lines: AccountLine[]): number => sum(lines.map(({ count }) => count));

export function totalsOf({ answers }: Account): AnswerTotals {
  const total = (wanted: AnswerChange): number => countOf(answers.filter(({ change }) => change === wanted));
  return { added: total('added'), replaced: total('replaced'), removed: total('removed') };
}

const list = new Intl.ListFormat('en-GB');

/** Such as "12 labels, 3 spot checks and 2 labels by colleagues". */
export function answersText(lines: AccountLine[]): string {
  const byOthers = ({ author }: AccountLine): boolean => author !== '';
  const kinds = Object.keys(NOUNS);
  const ordered = [...lines].sort(
    (a, b) => Number(byOthers(a)) - Number(byOthers(b)) || kinds.indexOf(a.kind) - kinds.indexOf(b.kind),
  );
  const parts = [...groupBy(ordered, (line) => `${line.kind} ${byOthers(line)}`).values()].map((alike) => {
    const [one, many] = NOUNS[alike[0].kind];
    const authors = new Set(alike.map(({ author }) => author));
    const colleagues = authors.size > 1 ? ' by colleagues' : ' by a colleague';
    return counted(countOf(alike), one, many) + (byOthers(alike[0]) ? colleagues : '');
  });
  const questions = new Set(lines.map(({ question }) => question)).size;
  if (questions > 1) return `${list.format(parts)}, in ${questions} questions`;
  const name = lines[0]?.questionName;
  return list.format(parts) + (name ? ` for “${name}”` : '');
}

const VERBS: Record<AnswerChange, { done: string; planned: string }> = {
  added: { done: 'Added', planned: 'It adds' },
  replaced: { done: 'Replaced', planned: 'It replaces' },
  removed: { done: 'Removed', planned: 'It removes' },
};

/** A sentence for each way in which answers change. It is empty if none does. */
export const accountText = ({ answers }: Account, when: 'done' | 'planned' = 'done'): string =>
  CHANGES.flatMap((wanted) => {
    const lines = answers.filter(({ change }) => change === wanted);
    return lines.length > 0 ? `${VERBS[wanted][when]} ${answersText(lines)}.` : [];
  }).join(' ');
