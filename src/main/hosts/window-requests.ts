// What a window asks for, on the desktop or in a browser. It waits for another program's lock without freezing its host.
import { messageOf } from '../../api/errors';
import { asksFirst } from '../../api/losses';
import type { Envelope } from '../../api/requests';
import { answer } from '../handlers/dispatch';
import { loadResource } from '../handlers/resources';
import type { Session } from '../handlers/session';

export async function answerWindow(session: Session, name: unknown, input: unknown): Promise<Envelope> {
  try {
    if (name !== 'app.cancel') await session.readable();
  } catch (error) {
    return { error: messageOf(error), cancelled: false };
  }
  return answer(session, name, input, asksFirst(input) !== undefined);
}

export async function loadForWindow(session: Session, url: URL): ReturnType<typeof loadResource> {
  await session.readable().catch(() => {});
  return loadResource(session, url);
}
