import { markedTable } from '../items/items';
import type { Project } from '../project/project';
/** An item that a person has answered. The classes are ids. */
export type AnsweredItem = [
  id: number,
  label: number | null,
  truth: number | null,
  isCheck: number,
  byMachine: number | null,
];

/** Those that are not excluded, in id order. They come as arrays, because a test set can have a million. */
export const answeredItems = (project: Project): AnsweredItem[] =>
  JSON.parse(
    project.column<string>(
      `SELECT json_group_array(json_array(id, iif(label_source = 'person', label, NULL), truth, truth_source IS 'check',
         iif(label_source = 'person', NULL, label)))
       FROM ${markedTable(project)} WHERE NOT excluded AND (label_source = 'person' OR truth NOT NULL)`,
    )[0],
  );
