import type { Migration } from './migration';

/**
 * A root remembers which question its folders answer. Format 3 did not, so that is taken from the answers which came
 * from its folders. It wrote them again into any question that was open, so the earliest comes first, and a tag counts
 * only for folders called yes and no.
 */
export const importQuestions: Migration = (db) =>
  db.exec(`
    ALTER TABLE roots ADD COLUMN meanings TEXT;  -- a JSON list of what its folders have been taken to mean

    WITH given AS (
      SELECT root, question, role, count(*) AS answers, min(ifnull(time, 0)) AS since
      FROM answers JOIN sources USING (item) JOIN questions ON questions.id = question
      WHERE folder NOT NULL AND role != 'verdict' AND (NOT is_tag OR folder IN ('yes', 'no'))
      GROUP BY root, question, role
    ),
    -- Beside max(), SQLite takes the role from the row that has most answers.
    usual AS (SELECT root, question, role, max(answers) FROM given GROUP BY root, question),
    earliest AS (SELECT root, question, min(since) AS since FROM given GROUP BY root, question),
    found AS (
      SELECT root, json_group_array(json_object('below', '', 'question', question, 'role', role) ORDER BY since, question) AS meanings
      FROM usual JOIN earliest USING (root, question) GROUP BY root
    )
    UPDATE roots SET meanings = found.meanings FROM found WHERE found.root = roots.id;
  `);
