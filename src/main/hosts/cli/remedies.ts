// Where a message names a remedy for which the app has a control, the command line adds its flag.

import type { Call } from '../../../api/requests';
import { UserError } from '../../../model/user-error';

const FLAG_FOR: [RegExp, string][] = [
  [/as the (path|label|class) column/, 'with --$1-column'],
  [/Skewmix chose to .*$/, '$& To choose otherwise, use --assume.'],
  [/(encoding is a guess.*--assume)\./, '$1 encoding=NAME, as in encoding=windows-1250.'],
  [/, assume "/g, ', give --assume "'],
  [/say which field/, '$& with --on'],
  [/say which is which/, '$& with --long or --wide'],
  [/leave out that measurement/, '$& with --leave-out,'],
  [/read the table as tags/, '$& with --tags'],
  [/read it as (images|matrices)/, '$& with --arrays $1'],
  [/import them again as edits/, '$& with --changed update'],
  [/until you remove them/, '$& with "skewmix remove --missing"'],
  [/apply it to the project/, '$& with "skewmix apply"'],
  [/choose other bands/, '$& with --bands'],
  [/choose another range/, '$& with --range LOW:HIGH'],
  [/give each image its own range/, '$& with --range each'],
  [/the classes from another level(, or from the file names)?/, '$& with --classes-from'],
  [/give the names of the classes/, '$& with --classes'],
  [/choose what the scores are/, '$& with --assume scores=rescale, scores=logits or scores=ignore'],
  [/choose to add the new ones/, '$& with --assume new-classes=add'],
  [/“Label next” shows/, '"skewmix suggest" lists'],
  [/vouch that it did not/, '$& with --unseen'],
  [/read it as withheld truth/, '$& with "skewmix label --as truth --label-column"'],
];

export const withFlags = (message: string): string =>
  FLAG_FOR.reduce((text, [words, flag]) => text.replace(words, flag), message);

export const failWithFlags = (error: unknown): Promise<never> =>
  Promise.reject(error instanceof UserError ? new UserError(withFlags(error.message)) : error);

/** For a table that could not be read. Where its rows name a part of the paths, it says how to make that a field. */
export async function failWithField(call: Call, file: string, error: unknown): Promise<never> {
  if (!(error instanceof UserError && /no row matches an item|has no field/.test(error.message)))
    return failWithFlags(error);
  const found = await call('labels.preview', { file })
    .then(({ columns, rows }) => call('fields.inPaths', { columns, rows }))
    .catch(() => null);
  if (!found) return failWithFlags(error);
  throw new UserError(
    `${error.message} "${found.value}" is a part of "${found.path}". To join on that, first run "skewmix fields" with --pattern "${found.pattern}".`,
  );
}
