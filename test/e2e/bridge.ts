import type { Page } from '@playwright/test';
import type { DesktopBridge } from '../../src/api/requests';

declare const desktop: DesktopBridge;

/** Asks the desktop app's back end as its window would. */
export async function request(page: Page, name: string, input: object) {
  await page.waitForFunction(() => 'desktop' in window);
  const envelope = JSON.parse(
    await page.evaluate((asked) => desktop.send(asked.name, asked.input), { name, input }),
  );
  if ('error' in envelope) throw new Error(envelope.error);
  return envelope.value;
}
