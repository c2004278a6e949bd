import { type ReactNode, useLayoutEffect, useRef, useState } from 'react';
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

export const Strip = ({ ids }: { ids: number[] }): ReactNode => (
  <span className="strip">
    {ids.map((id) => (
      <Picture key={id} id={id} />
    ))}
  </span>
);
