import { join } from 'node:path';
import { parentPort } from '../parent-port';
import { serve } from '../serve';
import { createFitTasks } from './tasks';
import { createThreadedEngine } from './threads';

serve(parentPort(), createFitTasks(createThreadedEngine(join(__dirname, 'fit-thread.js'))));
