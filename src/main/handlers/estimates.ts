import type { ESTIMATE_REQUESTS } from '../../api/estimates';
import type { Handlers } from './handler';

export const estimateHandlers: Handlers<typeof ESTIMATE_REQUESTS> = {};
