import { firstRelease } from './001-first-release';
import { copiesInOrder } from './002-copies-in-order';
import { featureCache } from './002-feature-cache';
import { fields } from './002-fields';
import { imports } from './002-imports';
import { labelSources } from './002-label-sources';
import { removableItems } from './002-removable-items';
import { runVersions } from './002-run-versions';
import type { MigrationStep } from './step';

export type Migrations = readonly (readonly MigrationStep[])[];

/** Entry n takes a project from format n to n + 1. A released entry is never edited: add another. */
export const MIGRATIONS: Migrations = [
  [firstRelease],
  [labelSources, fields, removableItems, imports, runVersions, featureCache, copiesInOrder],
];
