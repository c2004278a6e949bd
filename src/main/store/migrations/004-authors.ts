import type { MigrationStep } from './step';

export const authors: MigrationStep = () => {};
