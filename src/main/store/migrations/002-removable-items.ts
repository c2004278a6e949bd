import type { MigrationStep } from './step';

export const removableItems: MigrationStep = () => {};
