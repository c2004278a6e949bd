import { type ReactNode, useEffect, useState } from 'react';
import { droppedPaths } from '../importing/dropped-paths';
import { attempt } from '../parts/Toasts';
import { receive } from './receive';

/** The whole window takes drops. */
export function DropZone(): ReactNode {
  const [hovering, setHovering] = useState(false);
  useEffect(() => {
    const stop = new AbortController();
    const on = (
      type: 'dragenter' | 'dragover' | 'dragleave' | 'drop',
      handle: (event: DragEvent, data: DataTransfer) => void,
    ): void =>
      window.addEventListener(
        type,
        (event) => {
          if (!event.dataTransfer?.types.includes('Files')) return;
          event.preventDefault();
          handle(event, event.dataTransfer);
        },
        stop,
      );
    // Unless both are taken, a drop just after the pointer has come onto another element is refused.
    on('dragenter', () => setHovering(true));
    on('dragover', () => setHovering(true));
    on('dragleave', (event) => event.relatedTarget === null && setHovering(false));
    on('drop', (_event, data) => {
      setHovering(false);
      const paths = droppedPaths(data);
      void attempt(async () => receive(await paths));
    });
    return () => stop.abort();
  }, []);
  return (
    hovering && (
      <div className="drop-veil">
        Drop images, videos, folders, a saved model, or a table of labels or predictions
      </div>
    )
  );
}
