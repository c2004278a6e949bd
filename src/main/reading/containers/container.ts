import type { Guess } from '../guesses';
import type { Slice } from './slices';
import type { Spool } from './spool';

/** A file inside a container. */
export interface Entry {
  /** With `/` between folders. */
  name: string;
  /** What the first release called it, if that differs. */
  formerName?: string;
  /** Its name in another encoding, where the archive does not say which it has. */
  nameIn?(encoding: string): string;
  bytes: number;
  /** Differs when its contents do. */
  checksum: string | number;
  slice: Slice;
  /** Why it cannot be read, as a clause. */
  problem?: string;
  /** The class that the container gives to it, or to each of its pages. '' is none. */
  classes?: string[];
}

/** What an outermost archive and those within it share. */
export interface Unpacking {
  /** Counts entries against the limits, and throws when one is passed. Call it before unpacking them. */
  claim(entries: number, bytes: number): void;
  /** A temporary file, for what cannot be read in place. */
  spool(): Spool;
  guess(guess: Guess): void;
}

export interface Container {
  /** Containers are known by name, so that finding files opens none of the others. */
  pattern: RegExp;
  /** Its failures are clauses, to follow the file's name. */
  list(file: string, unpacking: Unpacking): Promise<Entry[]>;
}
