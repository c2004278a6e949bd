import { Contrast, type LucideIcon, Maximize, RotateCcw, Sun, ZoomIn, ZoomOut } from 'lucide-react';
import { type MouseEvent, type ReactNode, useRef, useState } from 'react';
import { type Item, VIEW_SIDE } from '../../api/items';
import { percent } from '../../api/wording';
import { useKeys } from '../parts/commands';
import { IconButton } from '../parts/controls';
import { ContextMenu, type MenuEntries } from '../parts/menus';
import { toastHost } from '../parts/Toasts';
import { useSize } from '../parts/useSize';
import { useWorkspace } from '../workspace/context';
import { Picture } from '../workspace/Picture';
import { type Camera, fitScale, panned, placeOf, WHOLE, zoomed } from './camera';

const ZOOM_STEP = 1.5;
/** From this enlargement on, pixels are drawn as squares, so that nothing is seen that is not there. */
const CRISP_SCALE = 4;
/** In doublings, so that darker and brighter have the same room on the slider. */
const ADJUSTMENT_REACH = 2;

function Adjustment({
  label,
  icon: Icon,
  value,
  onChange,
}: {
  label: string;
  icon: LucideIcon;
  value: number;
  onChange(value: number): void;
}): ReactNode {
  return (
    <label className="row" title={label}>
      <Icon />
      <input
        type="range"
        aria-label={label}
        min={-ADJUSTMENT_REACH}
        max={ADJUSTMENT_REACH}
        step={0.05}
        value={value}
        onChange={({ target }) => onChange(target.valueAsNumber)}
        // The arrow keys go back to moving between images.
        onPointerUp={({ currentTarget }) => currentTarget.blur()}
      />
    </label>
  );
}

/** The thumbnail shows at once, a screenful of the source covers it, and zooming in fetches every pixel. */
function Layers({ item, wantsAll }: { item: Item; wantsAll: boolean }): ReactNode {
  const address = `/original/${item.id}?of=${useWorkspace().project.contents}`;
  const [loadedSide, setLoadedSide] = useState(0);
  const [hasWantedAll, setHasWantedAll] = useState(false);
  if (wantsAll && !hasWantedAll) setHasWantedAll(true);
  const isOnlyCopy =
    loadedSide > 0 && loadedSide < Math.min(VIEW_SIDE, Math.max(item.width, item.height)) - 1;
  return (
    <>
      {loadedSide === 0 && <Picture id={item.id} />}
      <img
        className="source"
        src={address}
        alt={item.path}
        draggable={false}
        data-only-copy={isOnlyCopy || undefined}
        onLoad={({ currentTarget }) =>
          setLoadedSide(Math.max(currentTarget.naturalWidth, currentTarget.naturalHeight))
        }
      />
      {hasWantedAll && !isOnlyCopy && (
        <img className="source" src={`${address}&full`} alt="" draggable={false} />
      )}
    </>
  );
}

interface Props {
  item: Item | undefined;
  menu: MenuEntries;
  /** Drawn in a box that exactly covers the image, and zooms and pans with it. */
  children?: ReactNode;
  /** Another picture, to compare it with. */
  beside?: ReactNode;
}

export function Stage({ item, menu, children, beside }: Props): ReactNode {
  const { hasImages } = useWorkspace().project;
  const frame = useRef<HTMLElement>(null);
  const stage = useSize(frame);
  const image = item ?? { width: 1, height: 1 };
  // The zoom carries over between images of one size, to compare the same spot in each.
  const size = `${image.width}×${image.height}`;
  const [held, setHeld] = useState({ size, camera: WHOLE });
  const camera = held.size === size ? held.camera : WHOLE;
  const move = (change: (camera: Camera) => Camera): void =>
    setHeld((last) => ({ size, camera: change(last.size === size ? last.camera : WHOLE) }));
  const [brightness, setBrightness] = useState(0);
  const [contrast, setContrast] = useState(0);

  const fit = fitScale(image, stage);
  const scale = camera.zoom * fit;
  const zoomBy = (factor: number, point?: [number, number]): void =>
    move((last) => zoomed(last, image, stage, last.zoom * factor, point));
  const toggleZoom = (point?: [number, number]): void =>
    camera.zoom > 1 ? move(() => WHOLE) : zoomBy(fit < 1 / ZOOM_STEP ? 1 / fit : 2, point);
  function pointOf({ clientX, clientY, currentTarget }: MouseEvent): [number, number] {
    const { left, top } = currentTarget.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }
  useKeys(({ key }) => {
    const factor = { '+': ZOOM_STEP, '=': ZOOM_STEP, '-': 1 / ZOOM_STEP }[key];
    if (factor) zoomBy(factor);
    else if (key.toLowerCase() === 'z') toggleZoom();
    else return false;
    return true;
  });

  const longSide = Math.max(image.width, image.height);
  return (
    <div className={beside ? 'stage paired' : 'stage'}>
      <ContextMenu entries={menu}>
        <section
          ref={frame}
          className={camera.zoom > 1 ? 'stage-frame zoomed' : 'stage-frame'}
          aria-label="The image"
          tabIndex={-1}
          data-first-focus
          onWheel={(event) => zoomBy(Math.exp(-event.deltaY / 400), pointOf(event))}
          onDoubleClick={(event) => toggleZoom(pointOf(event))}
          onPointerDown={(event) =>
            event.button === 0 && (event.target as Element).setPointerCapture(event.pointerId)
          }
          onPointerMove={({ buttons, movementX, movementY }) =>
            buttons === 1 && move((last) => panned(last, image, stage, movementX, movementY))
          }
        >
          {item && stage.width > 0 && (
            <div className="stage-image" style={placeOf(camera, image, stage)}>
              <div
                className={scale >= CRISP_SCALE ? 'layers crisp' : 'layers'}
                style={{
                  filter:
                    brightness || contrast
                      ? `brightness(${2 ** brightness}) contrast(${2 ** contrast})`
                      : undefined,
                }}
              >
                <Layers
                  key={item.id}
                  item={item}
                  wantsAll={
                    camera.zoom > 1 && longSide > VIEW_SIDE && longSide * scale * devicePixelRatio > VIEW_SIDE
                  }
                />
              </div>
              {children}
            </div>
          )}
        </section>
      </ContextMenu>
      {beside}
      <p className="note warning only-copy">
        The original file cannot be read, so this is the project’s small copy.
      </p>
      <div className="stage-toast" ref={toastHost.set} />
      {hasImages && (
        <div className="stage-tools">
          <IconButton
            label="Zoom out"
            icon={ZoomOut}
            disabled={camera.zoom === 1}
            onClick={() => zoomBy(1 / ZOOM_STEP)}
          />
          <output aria-label="Zoom" aria-live="off">
            {item && stage.width > 0 && percent(scale, 0)}
          </output>
          <IconButton label="Zoom in" icon={ZoomIn} onClick={() => zoomBy(ZOOM_STEP)} />
          <IconButton
            label="Fit it in the window"
            icon={Maximize}
            disabled={camera.zoom === 1}
            onClick={() => move(() => WHOLE)}
          />
          <span className="grow" />
          <Adjustment label="Brightness" icon={Sun} value={brightness} onChange={setBrightness} />
          <Adjustment label="Contrast" icon={Contrast} value={contrast} onChange={setContrast} />
          <IconButton
            label="Reset brightness and contrast"
            icon={RotateCcw}
            disabled={!brightness && !contrast}
            onClick={() => {
              setBrightness(0);
              setContrast(0);
            }}
          />
        </div>
      )}
    </div>
  );
}
