import type { Project } from './project';

/** Keeps what `read` gives until the project's items or their pixels change. Callers must not alter it. */
export function untilContentsChange<Value>(read: (project: Project) => Value): (project: Project) => Value {
  const kept = new WeakMap<Project, { contents: string; value: Value }>();
  return (project) => {
    const { contents } = project;
    let last = kept.get(project);
    if (last?.contents !== contents) {
      last = { contents, value: read(project) };
      kept.set(project, last);
    }
    return last.value;
  };
}
