import type { ReactNode } from 'react';
import type { Filter } from '../../api/items';
import { useRequest } from '../backend/queries';
import { Strip } from '../workspace/Picture';
import { showItems } from '../workspace/view';

export const PICTURES = 14;

interface Props {
  run: number;
  filter: Filter;
  /** Finds the first few more quickly. The count is then only of those. */
  preview?: Filter;
  title: string;
  note(count: number): string;
}

/** The first few images of a list, which open it in the grid. */
export function ItemsRow({ run, filter, preview = filter, title, note }: Props): ReactNode {
  const { data: list } = useRequest('items.list', { filter: preview, run, limit: PICTURES }, { keep: true });
  return (
    <button type="button" className="pair" disabled={!list?.total} onClick={() => showItems(filter, title)}>
      <span>
        <b className="row">{title}</b>
        <small>{list && note(list.total)}</small>
      </span>
      <Strip ids={list?.ids ?? []} />
    </button>
  );
}
