import { CircleAlert, CircleCheck, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Input, RequestName } from '../../api/requests';
import { Cancelled, call } from '../backend/connection';
import { IconButton } from './controls';
import { createSignal, useSignal } from './signal';

const toast = createSignal<{ text: string; isError: boolean } | null>(null);
const SHOWN_MILLISECONDS = 4000;

/** An error stays until it is dismissed or the next thing is tried. */
export function notify(text: string, isError = false): void {
  const shown = { text, isError };
  toast.set(shown);
  if (!isError) setTimeout(() => toast.get() === shown && toast.set(null), SHOWN_MILLISECONDS);
}

export const clearToast = (): void => toast.set(null);

/** Runs what the user asked for, and shows any failure. */
export async function attempt<Result>(action: () => Promise<Result>): Promise<Result | undefined> {
  if (toast.get()?.isError) clearToast();
  try {
    return await action();
  } catch (error) {
    if (!(error instanceof Cancelled)) notify((error as Error).message, true);
    return undefined;
  }
}

export const send = <Name extends RequestName>(name: Name, input: Input<Name>): void => void attempt(() => call(name, input));

export function Toasts(): ReactNode {
  const shown = useSignal(toast);
  return (
    <div className="toasts" role="status">
      {shown && (
        <div className={shown.isError ? 'toast error' : 'toast'}>
          {shown.isError ? <CircleAlert /> : <CircleCheck />}
          <span>{shown.text}</span>
          <IconButton label="Dismiss" icon={X} onClick={clearToast} />
        </div>
      )}
    </div>
  );
}
