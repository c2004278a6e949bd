import type { Warning } from '../../api/warnings';
import { counted } from '../../api/wording';

/** Something that was assumed about a file. The clause follows the file's name. */
export interface Guess {
  code: string;
  clause: string;
  /** Where the guess is the encoding of an archive's names. */
  encoding?: string;
}

/** Gathers the guesses about many files into one warning of each kind. */
export class Guesses {
  private readonly kinds = new Map<string, { first: string; clause: string; last: string; others: number }>();

  add(path: string, guesses: Guess[] = []): void {
    for (const { code, clause } of guesses) {
      const kind = this.kinds.get(code) ?? { first: path, clause, last: path, others: 0 };
      // The pages of one file come together, and count once.
      this.kinds.set(code, { ...kind, last: path, others: kind.others + (path === kind.last ? 0 : 1) });
    }
  }

  get warnings(): Warning[] {
    return [...this.kinds].map(([code, { first, clause, others }]) => ({
      code,
      message: `${first}${others > 0 ? ` (and ${counted(others, 'other file')})` : ''}: ${clause}.`,
    }));
  }
}
