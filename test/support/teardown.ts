import { rmSync } from 'node:fs';
import { scratchRoot } from './files';

/** A global setup for both runners: what it returns is run at the end. */
export default () => () => rmSync(scratchRoot, { recursive: true, force: true, maxRetries: 3 });
