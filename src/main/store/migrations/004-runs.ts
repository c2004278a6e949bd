import type { MigrationStep } from './step';

export const runsOfTasks: MigrationStep = () => {};
