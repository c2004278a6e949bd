import type { ESTIMATE_REQUESTS } from '../../api/estimates';
import { estimateRun } from '../estimates/run-estimate';
import type { Handlers } from './handler';

export const estimateHandlers: Handlers<typeof ESTIMATE_REQUESTS> = {
  'estimates.get': ({ project }, { run }) => estimateRun(project, run),
};
