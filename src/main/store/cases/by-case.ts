// A project in which each case is one item. The grid, the scores and the counts run on it unchanged.

import type { Cases, CaseView } from '../project/case-view';
import { derived, versionOf } from '../project/derived';
import type { Project } from '../project/project';
import { readCaseRule, readCases } from './cases';
import { caseMarks } from './marks';
import { casePredictions } from './predictions';

/** They belong to the connection. Their versions stand beside them, so that both are rolled back together. */
const TABLES = [
  'case_versions (name TEXT PRIMARY KEY, version TEXT)',
  'case_names (id INTEGER PRIMARY KEY, path TEXT)',
  `case_marks (question INTEGER, id INTEGER, label INTEGER, label_source TEXT, confirmed INTEGER, truth INTEGER,
     truth_source TEXT, excluded INTEGER, PRIMARY KEY (question, id)) WITHOUT ROWID`,
];

function refresh(project: Project, name: string, version: string, fill: () => void): void {
  if (project.one('SELECT 1 FROM case_versions WHERE (name, version) = (?, ?)', name, version)) return;
  fill();
  project.run('INSERT OR REPLACE INTO case_versions VALUES (?, ?)', name, version);
}

function refreshTables(project: Project, cases: Cases): void {
  const { question } = project;
  const ofCases = `${JSON.stringify(cases.rule)} ${versionOf(project, 'pictures', 'paths', 'fields')}`;
  for (const table of TABLES) project.run(`CREATE TEMP TABLE IF NOT EXISTS ${table}`);
  refresh(project, 'names', ofCases, () => {
    project.run('DELETE FROM case_names');
    project.run(
      'INSERT INTO case_names SELECT value ->> 0, value ->> 1 FROM json_each(?)',
      JSON.stringify(cases.names.map((name, place) => [cases.ids[place], name])),
    );
  });
  refresh(
    project,
    `marks ${question}`,
    `${ofCases} ${versionOf(project, 'answers', 'tests', 'classes')}`,
    () => {
      const rows = caseMarks(project, cases)
        .filter(({ label, truth, excluded }) => label !== null || truth !== null || excluded)
        .map((row) => [
          row.id,
          row.label,
          row.labelSource,
          row.confirmed,
          row.truth,
          row.truthSource,
          row.excluded,
        ]);
      project.run('DELETE FROM case_marks WHERE question = ?', question);
      project.run(
        `INSERT INTO case_marks SELECT ?, value ->> 0, value ->> 1, value ->> 2, value ->> 3, value ->> 4, value ->> 5, value ->> 6
       FROM json_each(?)`,
        question,
        JSON.stringify(rows),
      );
    },
  );
}

function tableOf(project: Project, cases: Cases, which: 'all' | 'marked'): string {
  project.read(() => refreshTables(project, cases));
  const own = 'case_marks AS own';
  const isOwn = `own.id = named.id AND question = ${project.question}`;
  const marked =
    which === 'all' ? `case_names AS named LEFT JOIN ${own}` : `${own} CROSS JOIN case_names AS named`;
  return `(SELECT named.id, named.path, own.label, own.label_source, ifnull(own.confirmed, 0) AS confirmed, own.truth, own.truth_source,
      ifnull(own.excluded, 0) AS excluded, NULL AS cut, picture, w, h
    FROM ${marked} ON ${isOwn} LEFT JOIN items AS first ON first.id = named.id) AS items`;
}

/** What is derived from cases is kept apart from what is derived from items. */
const keptViews = derived([], () => ({ byQuestion: new Map<number, Project>(), derived: new Map() }));

function makeView(items: Project, kept: Project['derived']): Project {
  let last = readCases(items) as Cases;
  // Work that is under way when the cases are cleared goes on with those that it had.
  function read(): Cases {
    last = readCases(items) ?? last;
    return last;
  }
  const cases: CaseView<Project> = {
    items,
    read,
    // With a background, answers set the bar, and so move the predictions.
    version: () =>
      `${JSON.stringify(readCaseRule(items))} ${versionOf(items, 'pictures', 'paths', 'fields', 'tests', 'classes')}
       ${items.one('SELECT 1 FROM questions WHERE background NOT NULL') ? versionOf(items, 'answers') : ''}`,
    table: (which) => tableOf(items, read(), which),
    predictions: (run) => casePredictions(view, run),
  };
  const view: Project = Object.create(items, {
    cases: { value: cases },
    derived: { value: kept },
    asking: { value: (question: number): Project => byCase(items.asking(question)) },
  });
  return view;
}

/** The project itself, where it has no cases. */
export function byCase({ byItem: project }: Project): Project {
  if (!readCaseRule(project)) return project;
  const { byQuestion, derived: kept } = keptViews(project);
  if (!byQuestion.has(project.question)) byQuestion.set(project.question, makeView(project, kept));
  return byQuestion.get(project.question) as Project;
}
