import { fieldsVersion } from '../items/fields';
import { digestOf, MARKED_ITEMS } from '../items/items';
import type { Project } from '../project/project';
import { listClasses } from './classes';

const lastRead = new WeakMap<Project, { writes: string; version: string }>();

/** Differs whenever a run's estimate may: with the items, truth, checks, classes or fields, but not with every new label. */
export function answersVersion(project: Project): string {
  const writes = `${project.column('SELECT total_changes()')} ${project.outsideVersion}`;
  const known = lastRead.get(project);
  if (known?.writes === writes) return known.version;
  const parts = [
    fieldsVersion(project),
    listClasses(project),
    project.all('SELECT * FROM class_heirs'),
    project.column(
      `SELECT group_concat(concat_ws(' ', id, truth, truth_source, excluded, label = truth)) FROM ${MARKED_ITEMS} WHERE truth NOT NULL OR excluded`,
    ),
  ];
  const version = digestOf(JSON.stringify(parts));
  lastRead.set(project, { writes, version });
  return version;
}
