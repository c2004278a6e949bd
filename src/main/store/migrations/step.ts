export type { Migration as MigrationStep } from './migration';
