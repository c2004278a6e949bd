import { UserError } from '../model/user-error';

export class Cancelled extends UserError {
  constructor() {
    super('Cancelled.');
  }
}

/** The project at `file` is damaged, and can be recovered. */
export class Damaged extends UserError {
  constructor(
    message: string,
    readonly file: string,
  ) {
    super(message);
  }
}

const REPLACED =
  'it was replaced or moved while it was open, as a sync client may do; close it, and open it again';

const CAUSES: [RegExp, string][] = [
  [/^(ENOSPC|EDQUOT|EFBIG|SQLITE_FULL)/, 'the disk is full'],
  [/^SQLITE_READONLY_DBMOVED/, REPLACED],
  [/^(EROFS|SQLITE_READONLY)/, 'it is read-only'],
  [/^(EACCES|EPERM)/, 'permission was denied'],
  [/^EBUSY/, 'it is open in another program'],
  [/^ENOENT/, 'it does not exist'],
  [/^ENOTDIR/, 'part of its path is not a folder'],
  [/^EISDIR/, 'it is a folder'],
  [/^ELOOP/, 'its links form a loop'],
  [/^ENAMETOOLONG/, 'its name is too long'],
  [/^SQLITE_BUSY/, 'another program is writing to it'],
  [/^SQLITE_CORRUPT/, 'it is damaged'],
  [/^SQLITE_NOTADB/, 'it is not a Skewmix project'],
  [/^SQLITE_CANTOPEN/, 'it or its folder cannot be opened for writing'],
  [/^SQLITE_IOERR/, 'the disk is full or failing'],
];

const codeOf = (error: unknown): string => String((error as { code?: unknown } | null)?.code);

/** The cause of a failure as a clause, in plain words where the system gave only a code. */
export function causeOf(error: unknown): string {
  const known = CAUSES.find(([pattern]) => pattern.test(codeOf(error)));
  return (
    known?.[1] ??
    (error instanceof Error ? error.message : String(error)).trim().split('\n')[0].replace(/\.$/, '')
  );
}

/** Says what could not be done, and why. An error that is already worded for the user passes through. */
export const failedTo = (action: string, error: unknown): UserError =>
  error instanceof UserError
    ? error
    : Object.assign(new UserError(`Could not ${action}: ${causeOf(error)}.`), { cause: error });

export const isStoreFailure = (error: unknown): boolean => codeOf(error).startsWith('SQLITE_');

export const isDamage = (error: unknown): boolean => /^SQLITE_(CORRUPT|NOTADB)/.test(codeOf(error));

export function messageOf(error: unknown): string {
  if (isDamage(error)) return failedTo('use the project file', error).message;
  if (isStoreFailure(error))
    return `${failedTo('use the project file', error).message} What was saved before is unchanged.`;
  return error instanceof UserError ? error.message : `Something went wrong: ${causeOf(error)}.`;
}
