import fc from 'fast-check';
import { scratchFolder } from './files';

fc.configureGlobal({ seed: 20_170_326 });
process.env.SKEWMIX_HOME = scratchFolder();
