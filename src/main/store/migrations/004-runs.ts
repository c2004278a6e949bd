import type { Migration } from './migration';

/** A run's entry in the list names its task and origin, and the window's choice of task becomes one of its settings. */
export const runsOfTasks: Migration = (db) =>
  db.exec(`
    UPDATE runs SET listing = json_set(listing,
      '$.task', CASE WHEN listing ->> 'cluster' THEN 'cluster' WHEN listing ->> 'inspects' THEN 'inspect' ELSE 'classify' END,
      '$.origin', iif(summary ->> 'savedModel' IS NULL, 'fitted', 'model'));

    UPDATE settings SET value = json_patch(value, json_object('goodClass', NULL, 'settings', json_object(
      'task', CASE WHEN value ->> '$.settings.cluster' THEN 'cluster' WHEN value ->> 'goodClass' >= 0 THEN 'inspect' END,
      'goodClass', iif(value ->> 'goodClass' > 0, value ->> 'goodClass', NULL),
      'cluster', NULL)))
    WHERE key = 'preferences';
  `);
