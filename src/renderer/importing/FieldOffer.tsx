import type { ReactNode } from 'react';
import type { TablePreview } from '../../api/imports';
import { useRequest } from '../backend/queries';
import { Button } from '../parts/controls';
import { send } from '../parts/Toasts';

/** For a table that names no files. Where a column's values stand in the paths, it offers the field that would join them. */
export function FieldOffer({
  preview: { columns, rows },
  otherwise,
}: {
  preview: TablePreview;
  otherwise: ReactNode;
}): ReactNode {
  const { data: found } = useRequest('fields.inPaths', { columns, rows });
  if (!found) return otherwise;
  const { name, pattern, value, path } = found;
  return (
    <div className="row note field-offer" role="alert">
      <span className="grow">
        The rows name no files, but “{value}” is a part of “{path}”.
      </span>
      <Button
        className="primary"
        onClick={() => send('fields.add', { source: { kind: 'pattern', pattern } })}
      >
        Take “{name}” from the paths
      </Button>
    </div>
  );
}
