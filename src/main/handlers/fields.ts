import type { FIELD_REQUESTS } from '../../api/fields';
import { listFields } from '../store/fields';
import type { Handlers } from './handler';

export const fieldHandlers: Handlers<typeof FIELD_REQUESTS> = {
  'fields.list': ({ project }) => listFields(project),
};
