import type { FIELD_REQUESTS } from '../../api/fields';
import { deleteField, distinctValues, listFields } from '../store/fields';
import { changing, type Handlers } from './handler';

export const fieldHandlers: Handlers<typeof FIELD_REQUESTS> = {
  'fields.list': ({ project }) => listFields(project),
  'fields.values': ({ project }, { name }) => distinctValues(project, name),
  'fields.delete': changing(({ project }, { name }) => deleteField(project, name)),
};
