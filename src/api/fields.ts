import { nothing, reply, request } from './request';

/** A named piece of metadata that items may have, such as a site or a camera. */
export interface Field {
  name: string;
  /** How many items have a value, and how many different values there are. */
  items: number;
  values: number;
}

export const FIELD_REQUESTS = {
  'fields.list': request(nothing, reply<Field[]>()),
};
