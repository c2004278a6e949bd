import type { MigrationStep } from './step';

export const importQuestions: MigrationStep = () => {};
