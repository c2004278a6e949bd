import type { Migration } from './migration';

export const cases: Migration = (db) =>
  db.exec(`
    -- The class that a case has unless one of its items shows another. Null where a case goes by the mean of its items.
    ALTER TABLE questions ADD COLUMN background INTEGER;

    -- The name of the set of items that it was given for, where that was more than this one.
    ALTER TABLE answers ADD COLUMN of_case TEXT;
    CREATE INDEX answers_of_cases ON answers (question) WHERE of_case NOT NULL;
  `);
