import { type ReactNode, useLayoutEffect, useRef, useState } from 'react';
import type { Item } from '../../api/items';
import { useRequest } from '../backend/queries';
import { requestThumbnail } from '../backend/thumbnails';
import { useWorkspace } from './context';

/** An item's image. Its pixels come by URL, and one that is much enlarged is kept crisp. */
export function Picture({ id, alt = '' }: { id: number; alt?: string }): ReactNode {
  const { contents } = useWorkspace().project;
  const [crisp, setCrisp] = useState(true);
  const image = useRef<HTMLImageElement>(null);
  useLayoutEffect(() => {
    const show = (url: string): void => image.current?.setAttribute('src', url);
    return requestThumbnail({ contents, id, show });
  }, [contents, id]);
  return (
    <img
      ref={image}
      className={crisp ? 'picture crisp' : 'picture'}
      alt={alt}
      draggable={false}
      onLoad={({ currentTarget: { naturalWidth, naturalHeight } }) =>
        setCrisp(Math.max(naturalWidth, naturalHeight) <= 64)
      }
    />
  );
}

/** The item whose picture stands for this one, which may be a case. */
export const coverOf = (item: Item): number => item.case?.cover ?? item.id;

export function Strip({ ids }: { ids: number[] }): ReactNode {
  const { byCase, run } = useWorkspace();
  const { data: cases = [] } = useRequest('items.get', byCase ? { ids, run: run?.run } : null, {
    keep: true,
  });
  return (
    <span className="strip">
      {(byCase ? cases.map(coverOf) : ids).map((id) => (
        <Picture key={id} id={id} />
      ))}
    </span>
  );
}
