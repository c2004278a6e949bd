import type { ReactNode } from 'react';
import type { Field } from '../../api/fields';
import { Select } from '../parts/controls';

export const GROUP_BY_HELP =
  'Images that share this field’s value, such as shots of one object, are never used to test each other.';

interface Props {
  fields: Field[];
  value: string | undefined;
  onChange(field: string | undefined): void;
}

export const GroupBySelect = ({ fields, value, onChange }: Props): ReactNode => (
  <Select
    label="Keep together when scoring"
    value={value ?? ''}
    options={[['', 'Only copies'], ...fields.map(({ name }): [string, string] => [name, `Same ${name}`])]}
    onChange={(name) => onChange(name || undefined)}
  />
);
