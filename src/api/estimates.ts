export const ESTIMATE_REQUESTS = {};
