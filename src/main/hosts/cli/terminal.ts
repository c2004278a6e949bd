import { accountText, joinAccounts, totalsOf } from '../../../api/accounts';
import type { Activity } from '../../../api/events';
import type { Skipped } from '../../../api/imports';
import { lossWarnings } from '../../../api/losses';
import type { RequestAccount } from '../../../api/requests';
import type { Warning } from '../../../api/warnings';
import { number, timeLeft } from '../../../api/wording';

/** A name from a file or a table must not be able to steer the terminal. */
const printable = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, '\uFFFD');

let lastStage = '';
let lineIsOpen = false;

function closeLine(): void {
  if (lineIsOpen) process.stderr.write('\r\x1b[K');
  lineIsOpen = false;
}

/** One line that updates on a terminal, and a line for each stage in a log. */
export function showProgress(activity: Activity | undefined): void {
  if (!activity || activity.stage === 'Starting') return;
  const { stage, done, total, secondsLeft } = activity;
  if (process.stderr.isTTY) {
    closeLine();
    process.stderr.write(
      `${stage}… ${done > 0 || total > 0 ? number(done) : ''}${total > 0 ? ` of ${number(total)}` : ''}${secondsLeft ? `, ${timeLeft(secondsLeft)}` : ''}`,
    );
    lineIsOpen = true;
  } else if (stage !== lastStage) process.stderr.write(`${stage}…\n`);
  lastStage = stage;
}

export function warn(message: string): void {
  closeLine();
  process.stderr.write(`${printable(message)}\n`);
}

export function warnSkipped(skipped: Skipped[]): void {
  for (const { path, reason } of skipped) warn(`Skipped ${path}: ${reason}.`);
}

function say(text: string): void {
  closeLine();
  process.stdout.write(`${printable(text)}\n`);
}

const accounts: RequestAccount[] = [];

/** The next `print` tells of it. */
export const noteAccount = (account: RequestAccount): void => void accounts.push(account);

/** A preview is superseded by the step itself. */
function takeAccounts(): RequestAccount[] {
  const all = accounts.splice(0);
  const taken = all.filter(({ isPreview }) => !isPreview);
  return taken.length > 0 ? taken : all.slice(-1);
}

/** A command that took steps also prints their account. A value's `warnings` also go to standard error. */
export function print({ json }: { json?: boolean }, value: unknown, inWords: () => string): void {
  const steps = takeAccounts();
  const account = joinAccounts(steps);
  const warnings = [
    ...((value as { warnings?: Warning[] } | null)?.warnings ?? []),
    ...steps.flatMap(lossWarnings),
  ];
  for (const { message } of warnings) warn(message);
  closeLine();
  if (json) {
    const whole = steps.length > 0 ? { ...(value as object), answers: totalsOf(account), warnings } : value;
    process.stdout.write(`${JSON.stringify(whole, null, 2)}\n`);
  } else {
    const changes = accountText(account, steps[0]?.isPreview ? 'planned' : 'done');
    say(changes ? `${inWords()}\n${changes}` : inWords());
  }
}

/** The first `textColumns` are aligned left, and the rest right. */
export function table(rows: (string | number)[][], textColumns = 1): string {
  const widths = rows[0]?.map((_, col) =>
    rows.reduce((widest, row) => Math.max(widest, String(row[col]).length), 0),
  );
  return rows
    .map((row) =>
      row
        .map((cell, col) => String(cell)[col < textColumns ? 'padEnd' : 'padStart'](widths[col]))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}
