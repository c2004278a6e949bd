import { parentPort } from '../../workers/parent-port';
import { serve } from '../../workers/serve';
import { createNetworkTasks } from './tasks';

serve(parentPort(), createNetworkTasks());
