// The one place that knows whether the back end is behind the preload or behind HTTP.
import type { ProposedStep } from '../../api/accounts';
import { BY_CASE } from '../../api/cases';
import { Damaged } from '../../api/errors';
import type { AppEvent } from '../../api/events';
import { ASK_FIRST, isAnswering } from '../../api/losses';
import {
  type Call,
  canGoByCase,
  type DesktopBridge,
  type Envelope,
  type RequestAccount,
} from '../../api/requests';

export const { desktop } = window as { desktop?: DesktopBridge };

export class Cancelled extends Error {}

function unwrap(envelope: Envelope): unknown {
  if ('value' in envelope) return envelope.value;
  if (envelope.damaged) throw new Damaged(envelope.error, envelope.damaged);
  throw envelope.cancelled ? new Cancelled(envelope.error) : new Error(envelope.error);
}

async function envelopeOverHttp(url: string, init: RequestInit): Promise<Envelope> {
  const response = await fetch(url, init).catch(() =>
    Promise.reject(
      new Error('Skewmix is no longer running. Start it again, and open the address that it prints.'),
    ),
  );
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

export const overHttp = async (url: string, init: RequestInit): Promise<unknown> =>
  unwrap(await envelopeOverHttp(url, init));

const post = async (name: string, input: unknown): Promise<Envelope> =>
  desktop
    ? JSON.parse(await desktop.send(name, input))
    : envelopeOverHttp(`/api/${name}`, { method: 'POST', body: JSON.stringify(input) });

/** How the user hears of what steps do to their answers. */
interface AccountListener {
  /** Before a step that loses answers as a side effect. */
  consents(step: ProposedStep): Promise<boolean | undefined>;
  onTaken(account: RequestAccount): void;
}

let accountListener: AccountListener | undefined;

export function listenToAccounts(listener: AccountListener): void {
  accountListener = listener;
}

/** A request that the user declines ends as if they had cancelled it. */
export const call = (async (name, input) => {
  // What labelling does shows in the grid, and needs no account.
  if (isAnswering(name)) return unwrap(await post(name, input));
  let envelope = await post(name, { ...input, [ASK_FIRST]: true });
  if ('error' in envelope && envelope.needsConsent) {
    if (!(await accountListener?.consents(envelope.needsConsent))) throw new Cancelled(envelope.error);
    envelope = await post(name, { ...input, [ASK_FIRST]: false });
  }
  if ('value' in envelope && envelope.account) accountListener?.onTaken(envelope.account);
  return unwrap(envelope);
}) as Call;

/** Asks about cases in place of single items, wherever a request can. */
export const callBy =
  (byCase: boolean): Call =>
  (name, input) =>
    call(name, byCase && canGoByCase(name) ? { ...input, [BY_CASE]: true } : input);

const listeners: ((event: AppEvent) => void)[] = [];

export function onEvent(listener: (event: AppEvent) => void): void {
  listeners.push(listener);
}

function deliver(event: AppEvent): void {
  for (const listener of listeners) listener(event);
}

if (desktop) desktop.subscribe(deliver);
else {
  // The token has become a cookie, and should not stay in the address bar.
  history.replaceState(null, '', '/');
  const events = new EventSource('/events');
  events.onmessage = ({ data }) => deliver(JSON.parse(data));
  events.onopen = () => deliver({ type: 'changed' });
}

export const hasProject = async (): Promise<boolean> => (await call('app.state', {})).project !== null;
