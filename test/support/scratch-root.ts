import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A global setup for both runners. They run side by side, so each has a folder of its own, and removes it at the end. */
export default function makeScratchRoot() {
  const root = mkdtempSync(join(realpathSync(tmpdir()), 'skewmix-tests-'));
  process.env.SKEWMIX_TEST_SCRATCH = root;
  return () => rmSync(root, { recursive: true, force: true, maxRetries: 3 });
}
