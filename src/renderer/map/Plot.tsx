import { Maximize } from 'lucide-react';
import {
  type PointerEvent,
  type ReactNode,
  useEffect,
  useMemo,
  useRef,
  useState,
  type WheelEvent,
} from 'react';
import { type Figure, shape } from '../../api/figures/drawing';
import { clamp } from '../../model/numeric/arrays';
import { useRequest } from '../backend/queries';
import { IconButton } from '../parts/controls';
import { SaveFigure } from '../parts/Drawing';
import { useSize } from '../parts/useSize';
import { answerOf, Badge } from '../workspace/Badge';
import { useWorkspace } from '../workspace/context';
import { Picture } from '../workspace/Picture';
import { showItems } from '../workspace/view';
import { type Camera, enclosedBy, fitToFrame, nearestTo, type Point, seenThrough } from './geometry';
import { packColours, paintDots } from './paint';

const WHOLE: Camera = { zoom: 1, pan: [0, 0] };
const CARD = 150;

function HoverCard({ id, left, top }: { id: number; left: number; top: number }): ReactNode {
  const workspace = useWorkspace();
  const item = useRequest('items.get', { ids: [id], run: workspace.run?.run }).data?.[0];
  const answer = item && answerOf(workspace, item);
  return (
    <div className="hover-card" style={{ left, top }}>
      <Picture id={id} />
      {answer && <Badge answer={answer} />}
    </div>
  );
}

interface Props {
  ids: number[];
  positions: number[];
  shades: number[];
  colours: string[];
}

/** The dots stay pixels, since there may be a million. */
function mapFigure(canvas: HTMLCanvasElement): Figure {
  const size = { width: canvas.clientWidth, height: canvas.clientHeight };
  return { title: 'Map', ...size, shapes: [shape('image', { ...size, href: canvas.toDataURL() })] };
}

export function Plot({ ids, positions, shades, colours }: Props): ReactNode {
  const frame = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const { width, height } = useSize(frame);
  const [camera, setCamera] = useState(WHOLE);
  const [lasso, setLasso] = useState<Point[]>([]);
  const [hovered, setHovered] = useState(-1);
  const fitted = useMemo(() => fitToFrame(positions, width, height), [positions, width, height]);
  const screen = useMemo(() => seenThrough(fitted, camera), [fitted, camera]);
  const palette = useMemo(() => packColours(colours), [colours]);
  useEffect(
    () => void (canvas.current?.width && paintDots(canvas.current, screen, shades, palette, camera.zoom)),
    [screen, shades, palette, camera],
  );

  const placeOf = ({ nativeEvent }: PointerEvent | WheelEvent): Point => [
    nativeEvent.offsetX,
    nativeEvent.offsetY,
  ];
  function move(event: PointerEvent): void {
    const place = placeOf(event);
    const last = lasso.at(-1);
    if (last && Math.hypot(place[0] - last[0], place[1] - last[1]) > 4) setLasso([...lasso, place]);
    if (!last && event.buttons)
      setCamera(({ zoom, pan }) => ({ zoom, pan: [pan[0] + event.movementX, pan[1] + event.movementY] }));
    setHovered(event.buttons ? -1 : nearestTo(screen, place, 14));
  }
  function release(event: PointerEvent): void {
    const places =
      lasso.length > 2
        ? enclosedBy(screen, lasso)
        : lasso.length > 0
          ? [nearestTo(screen, placeOf(event), 14)].filter((i) => i >= 0)
          : [];
    setLasso([]);
    if (places.length > 0) showItems({ kind: 'chosen', ids: places.map((i) => ids[i]) }, 'From the map');
  }
  function zoomAt(event: WheelEvent): void {
    const place = placeOf(event);
    setHovered(-1);
    setCamera(({ zoom, pan }) => {
      const next = clamp(zoom * Math.exp(-event.deltaY / 500), 1, 60);
      return next === 1
        ? WHOLE
        : {
            zoom: next,
            pan: pan.map((shift, axis) => place[axis] - ((place[axis] - shift) * next) / zoom) as Point,
          };
    });
  }
  const beside = (at: number, side: number): number => (at + CARD + 14 > side ? at - CARD : at + 14);
  return (
    <div className="plot" ref={frame}>
      <canvas
        ref={canvas}
        role="img"
        aria-label="A map, with similar ones close together"
        width={Math.round(width * devicePixelRatio)}
        height={Math.round(height * devicePixelRatio)}
        onPointerDown={(event) => {
          event.currentTarget.setPointerCapture(event.pointerId);
          if (event.button === 0 && !event.shiftKey) setLasso([placeOf(event)]);
        }}
        onPointerMove={move}
        onPointerUp={release}
        onPointerLeave={() => setHovered(-1)}
        onWheel={zoomAt}
      />
      <svg className="lasso" aria-hidden="true">
        <polygon points={lasso.join(' ')} />
      </svg>
      {hovered >= 0 && (
        <HoverCard
          id={ids[hovered]}
          left={beside(screen[2 * hovered], width)}
          top={beside(screen[2 * hovered + 1], height)}
        />
      )}
      <div className="plot-tools">
        <IconButton label="Show the whole map" icon={Maximize} onClick={() => setCamera(WHOLE)} />
        <SaveFigure name="the map" draw={() => mapFigure(canvas.current as HTMLCanvasElement)} />
      </div>
    </div>
  );
}
