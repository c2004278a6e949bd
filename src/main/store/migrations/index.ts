import { firstRelease } from './001-first-release';
import { copiesInOrder } from './002-copies-in-order';
import { featureCache } from './002-feature-cache';
import { fields } from './002-fields';
import { imports } from './002-imports';
import { labelSources } from './002-label-sources';
import { removableItems } from './002-removable-items';
import { runVersions } from './002-run-versions';
import { answers } from './003-answers';
import { pictures } from './003-pictures';
import { steps } from './003-steps';
import { versions } from './003-versions';
import { authors } from './004-authors';
import { cases } from './004-cases';
import { grades } from './004-grades';
import { importQuestions } from './004-imports';
import { runsOfTasks } from './004-runs';
import { wholeSteps } from './004-steps';
import type { Migrations } from './migration';

/** Entry n takes a project from format n to n + 1. A released entry is never edited: add another. */
export const MIGRATIONS: Migrations = [
  [firstRelease],
  [labelSources, fields, removableItems, imports, runVersions, featureCache, copiesInOrder],
  [pictures, answers, versions, steps],
  [wholeSteps, authors, importQuestions, runsOfTasks, grades, cases],
];
