// The one way to know what is stale: derived data names the topics that it was made from, and their versions are compared.

import { randomUUID } from 'node:crypto';
import type { Project } from './project';
import type { Topic } from './tracked-tables';

/** Differs whenever any of the topics has changed, in this process or another. */
export const versionOf = (project: Project, ...topics: Topic[]): string =>
  topics
    .map(
      (topic) => project.column<string>('SELECT version FROM versions WHERE topic = ?', topic)[0] ?? 'empty',
    )
    .join(' ');

/** Call it inside a write. */
export function setVersion(project: Project, topic: Topic, version: string = randomUUID()): void {
  project.run(
    'INSERT INTO versions VALUES (?, ?) ON CONFLICT DO UPDATE SET version = excluded.version',
    topic,
    version,
  );
}

/** Keeps what `make` gives for the latest few keys, until one of the topics changes. */
export function derived<Value, Key = void>(
  topics: Topic[],
  make: (project: Project, key: Key, version: string) => Value,
  keys = 1,
): (project: Project, key: Key) => Value {
  return (project, key) => {
    const version = versionOf(project, ...topics) + (project.cases?.version() ?? '');
    if (project.derived.get(make)?.version !== version)
      project.derived.set(make, { version, values: new Map() });
    const values = project.derived.get(make)?.values as Map<Key, Value>;
    if (values.has(key)) return values.get(key) as Value;
    if (values.size >= keys) values.delete(values.keys().next().value as Key);
    const value = make(project, key, version);
    values.set(key, value);
    return value;
  };
}
