import type { Migration } from './migration';

export const grades: Migration = (db) =>
  db.exec(`
    -- Where a question's classes have an order, it is that of this number. A class with none stands outside the order.
    ALTER TABLE classes ADD COLUMN grade INTEGER;
  `);
