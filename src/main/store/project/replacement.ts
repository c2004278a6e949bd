// A sync client brings a newer copy of a file by putting it in the old one's place. An open project then still reads the old one.

import { statSync } from 'node:fs';
import { basename } from 'node:path';

const identityOf = (file: string): bigint | undefined =>
  statSync(file, { bigint: true, throwIfNoEntry: false })?.ino;

/** A check that is true once for each file that takes this one's place. */
export function replacementAlarm(file: string): () => boolean {
  let known = identityOf(file);
  return () => {
    const present = identityOf(file) ?? known;
    const isAnother = present !== known;
    known = present;
    return isAnother;
  };
}

export const replacedText = (file: string): string =>
  `${basename(file)} was replaced by another program, perhaps a sync client. You are looking at the earlier copy, which cannot be changed. Close the project and open it again.`;
