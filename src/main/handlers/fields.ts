import type { FIELD_REQUESTS } from '../../api/fields';
import { addFields } from '../fields/add-fields';
import { likelyField } from '../fields/likely-field';
import { slowEdit } from '../store/history/writer';
import { deepestPath, deleteField, distinctValues, listFields } from '../store/items/fields';
import { changing, type Handlers } from './handler';

export const fieldHandlers: Handlers<typeof FIELD_REQUESTS> = {
  'fields.list': ({ project }) => listFields(project),
  'fields.values': ({ project }, { name }) => distinctValues(project, name),
  'fields.examplePath': ({ project }) => deepestPath(project),
  'fields.inPaths': ({ project }, { columns, rows }) => likelyField(project, columns, rows),
  'fields.add': async (session, { source, apply }) => {
    const report = await slowEdit(session.project, () => addFields(session.project, source, apply));
    if (apply) session.changed();
    return report;
  },
  'fields.delete': changing(({ project }, { name }) => deleteField(project, name)),
};
