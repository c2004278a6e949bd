import type { ReactNode } from 'react';
import { clamp } from '../../model/numeric/arrays';
import { preference, usePreference } from '../backend/preferences';

const NARROWEST = 180;
const USUAL = 224;
const WIDEST = 480;
const KEY_STEP = 16;

export const sidebarWidth = preference<number>('app', 'sidebarWidth', USUAL);

/** The sidebar's edge. Drag it or use the arrow keys; a double click puts it back. */
export function Resizer(): ReactNode {
  const [width, setWidth] = usePreference(sidebarWidth);
  const resize = (wanted: number): void => setWidth(clamp(Math.round(wanted), NARROWEST, WIDEST));
  return (
    <hr
      className="resizer"
      aria-label="Width of the sidebar"
      aria-orientation="vertical"
      aria-valuemin={NARROWEST}
      aria-valuemax={WIDEST}
      aria-valuenow={width}
      tabIndex={0}
      onPointerDown={(event) => {
        event.preventDefault();
        event.currentTarget.setPointerCapture(event.pointerId);
      }}
      onPointerMove={({ currentTarget, pointerId, clientX }) =>
        currentTarget.hasPointerCapture(pointerId) && resize(clientX)
      }
      onDoubleClick={() => resize(USUAL)}
      onKeyDown={(event) => {
        const step = { ArrowLeft: -KEY_STEP, ArrowRight: KEY_STEP }[event.key];
        if (!step) return;
        event.preventDefault();
        resize(width + step);
      }}
    />
  );
}
