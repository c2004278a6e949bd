import { CircleAlert, CircleCheck, Info, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { createPortal } from 'react-dom';
import { accountText, totalsOf } from '../../api/accounts';
import { Damaged } from '../../api/errors';
import type { Input, RequestAccount, RequestName } from '../../api/requests';
import { Cancelled, call, listenToAccounts } from '../backend/connection';
import { createSignal, useSignal } from '../backend/signal';
import { Button, IconButton } from './controls';
import { confirm } from './prompts';

interface Toast {
  text: string;
  /** What the step did to the answers. */
  account?: string;
  isError: boolean;
  /** Nothing was done, and nothing went wrong. */
  isNotice?: boolean;
  offersUndo?: boolean;
  /** The file of a damaged project, which it offers to recover. */
  damaged?: string;
}

const toast = createSignal<Toast | null>(null);
const SHOWN_MILLISECONDS = 6000;

/** While the large view covers the page, the toast is drawn in this element of it. */
export const toastHost = createSignal<HTMLElement | null>(null);

/** That of the request which has just replied, for the message that its caller is about to show. */
let freshAccount: string | undefined;

/** For a message that is shown in a dialog, in place of a toast. */
export function withAccount(summary: string): string {
  if (toast.get()?.account) clearToast();
  return [summary, freshAccount].filter(Boolean).join(' ');
}

/** A toast that is being read, or whose button is being reached for, stays. */
function expire(shown: Toast): void {
  setTimeout(() => {
    if (toast.get() !== shown) return;
    if (document.querySelector('.toast:is(:hover, :focus-within)')) expire(shown);
    else clearToast();
  }, SHOWN_MILLISECONDS);
}

function showToast(message: Toast): void {
  const shown = message.isError ? message : { ...message, account: freshAccount };
  toast.set(shown);
  if (!shown.isError) expire(shown);
}

/** An error stays until it is dismissed or the next thing is tried. */
export const notify = (text: string, isError = false): void => showToast({ text, isError });

/** Says why a key did nothing. */
export const explain = (text: string): void => showToast({ text, isError: false, isNotice: true });

/** For an edit that has just been made, and that Undo would take back. */
export const notifyUndoable = (text: string): void => showToast({ text, isError: false, offersUndo: true });

const showError = (error: Error): void =>
  showToast({
    text: error.message,
    isError: true,
    damaged: error instanceof Damaged ? error.file : undefined,
  });

/** A step that replaces or removes answers is told of even if its caller says nothing. */
function tellOf(account: RequestAccount): void {
  if (account.isPreview) return;
  freshAccount = accountText(account);
  setTimeout(() => {
    freshAccount = undefined;
  });
  const { added, replaced, removed } = totalsOf(account);
  if (!account.request.startsWith('history.')) {
    if (replaced + removed > 0) notifyUndoable('');
  } else if (added + replaced + removed > 1)
    notify(account.request === 'history.undo' ? 'Undone.' : 'Redone.');
}

listenToAccounts({
  consents: (step) =>
    confirm(
      'Remove these answers too?',
      `You asked to ${step.title}. ${accountText(step, 'planned')} You can undo it afterwards.`,
      'Remove them',
    ),
  onTaken: tellOf,
});

call('history.abandoned', {}).then(
  (messages) => messages.length > 0 && notify(messages.join(' '), true),
  () => {},
);

export const clearToast = (): void => toast.set(null);

/** Runs what the user asked for, and shows any failure. */
export async function attempt<Result>(action: () => Promise<Result>): Promise<Result | undefined> {
  // Undo would no longer mean what the toast says.
  if (toast.get()?.isError || toast.get()?.offersUndo) clearToast();
  try {
    return await action();
  } catch (error) {
    if (!(error instanceof Cancelled)) showError(error as Error);
    return undefined;
  }
}

export const send = <Name extends RequestName>(name: Name, input: Input<Name>): void =>
  void attempt(() => call(name, input));

function ToastIcon({ toast: { isError, isNotice } }: { toast: Toast }): ReactNode {
  if (isError) return <CircleAlert />;
  return isNotice ? <Info style={{ color: 'inherit' }} /> : <CircleCheck />;
}

/** The toast stands above `children` in one stack, so that it never covers them. */
export function Toasts({
  children,
  onRecover,
}: {
  children?: ReactNode;
  onRecover(file: string): void;
}): ReactNode {
  const shown = useSignal(toast);
  const host = useSignal(toastHost);
  const status = (
    <div role="status">
      {shown && (
        <div className={shown.isError ? 'toast error' : 'toast'}>
          <ToastIcon toast={shown} />
          <span>{[shown.text, shown.account].filter(Boolean).join(' ')}</span>
          {shown.offersUndo && (
            <Button className="small" onClick={() => send('history.undo', {})}>
              Undo that
            </Button>
          )}
          {shown.damaged && (
            <Button className="small" onClick={() => onRecover(shown.damaged as string)}>
              Recover it
            </Button>
          )}
          <IconButton label="Dismiss" icon={X} onClick={clearToast} />
        </div>
      )}
    </div>
  );
  return (
    <div className="toasts">
      {host ? createPortal(status, host) : status}
      {children}
    </div>
  );
}
