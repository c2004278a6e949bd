import type { MigrationStep } from './step';

export const wholeSteps: MigrationStep = () => {};
