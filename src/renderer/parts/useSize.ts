import { type RefObject, useLayoutEffect, useState } from 'react';

/** An element's inner size. While it is hidden, it keeps the last. */
export function useSize(target: RefObject<HTMLElement | null>): { width: number; height: number } {
  const [size, setSize] = useState({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const observer = new ResizeObserver(
      ([{ contentRect }]) =>
        contentRect.width > 0 && setSize({ width: contentRect.width, height: contentRect.height }),
    );
    if (target.current) observer.observe(target.current);
    return () => observer.disconnect();
  }, [target]);
  return size;
}
