import { type ReactNode, useState } from 'react';
import { useWorkspace } from './context';

/** An item's image. Its pixels come by URL, and one that is much enlarged is kept crisp. */
export function Picture({ id, alt = '', original }: { id: number; alt?: string; original?: boolean }): ReactNode {
  const { project } = useWorkspace();
  const [crisp, setCrisp] = useState(true);
  return (
    <img
      className={crisp ? 'picture crisp' : 'picture'}
      src={`/${original ? 'original' : 'thumbnail'}/${id}?of=${project.contents}`}
      alt={alt}
      draggable={false}
      onLoad={({ currentTarget: { naturalWidth, naturalHeight } }) => setCrisp(Math.max(naturalWidth, naturalHeight) <= 64)}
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
