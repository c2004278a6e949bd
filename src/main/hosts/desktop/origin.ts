import { session as chromium, protocol } from 'electron';
import type { Session } from '../../handlers/session';
import { loadForWindow } from '../window-requests';
import { placeDownload } from './dialogs';

const SCHEME = 'skewmix';
export const APP_URL = `${SCHEME}://app/`;

/** Must be called before the app is ready. */
export function registerScheme(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true } },
  ]);
}

/** Serves the app's own origin, and shuts the window off from every other. */
export function serveOrigin(session: Session): void {
  protocol.handle(SCHEME, async ({ url }) => {
    if (!url.startsWith(APP_URL)) return new Response(null, { status: 404 });
    const { status, headers, body } = await loadForWindow(session, new URL(url));
    return new Response(body as Uint8Array<ArrayBuffer>, { status, headers });
  });
  const { defaultSession } = chromium;
  defaultSession.setPermissionRequestHandler((_contents, _permission, grant) => grant(false));
  defaultSession.setPermissionCheckHandler(() => false);
  defaultSession.on('will-download', (_event, item) => placeDownload(item));
  // Its dictionaries would be downloaded.
  defaultSession.setSpellCheckerLanguages([]);
  defaultSession.setSpellCheckerEnabled(false);
  defaultSession.webRequest.onBeforeRequest(
    { urls: ['http://*/*', 'https://*/*', 'ws://*/*', 'wss://*/*', 'file:///*'] },
    (_request, decide) => decide({ cancel: true }),
  );
}
