import type { Migration } from './migration';

export const wholeSteps: Migration = () => {};
