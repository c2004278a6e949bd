// The one place that knows whether the back end is behind the preload or behind HTTP.
import { Damaged } from '../../api/errors';
import type { AppEvent } from '../../api/events';
import type { Call, DesktopBridge, Envelope } from '../../api/requests';

export const { desktop } = window as { desktop?: DesktopBridge };

export class Cancelled extends Error {}

function unwrap(envelope: Envelope): unknown {
  if ('value' in envelope) return envelope.value;
  if (envelope.damaged) throw new Damaged(envelope.error, envelope.damaged);
  throw envelope.cancelled ? new Cancelled(envelope.error) : new Error(envelope.error);
}

export async function overHttp(url: string, init: RequestInit): Promise<unknown> {
  const response = await fetch(url, init).catch(() =>
    Promise.reject(
      new Error('Skewmix is no longer running. Start it again, and open the address that it prints.'),
    ),
  );
  if (!response.ok) throw new Error(await response.text());
  return unwrap(await response.json());
}

export const call = (async (name, input) =>
  desktop
    ? unwrap(JSON.parse(await desktop.send(name, input)))
    : overHttp(`/api/${name}`, { method: 'POST', body: JSON.stringify(input) })) as Call;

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
