// Where an image lies on the large view's stage.
import { clamp } from '../../model/numeric/arrays';

export interface Size {
  width: number;
  height: number;
}

export interface Camera {
  /** 1 fits the whole image on the stage. */
  zoom: number;
  /** The point of the image at the stage's centre, as shares of its width and height. */
  x: number;
  y: number;
}

export const WHOLE: Camera = { zoom: 1, x: 0.5, y: 0.5 };

/** A pixel this wide on screen is plain to see, and a small image can still be enlarged a few times. */
const LARGEST_PIXEL = 16;
const LEAST_MOST_ZOOM = 4;

/** Screen pixels for each of the image's, when it just fits. */
export const fitScale = (image: Size, stage: Size): number =>
  Math.min(stage.width / image.width, stage.height / image.height);

export function placeOf(
  { zoom, x, y }: Camera,
  image: Size,
  stage: Size,
): Size & { left: number; top: number } {
  const scale = zoom * fitScale(image, stage);
  const width = image.width * scale;
  const height = image.height * scale;
  // Centred along a side that fits, and otherwise never pulled away from the stage's edge.
  const start = (side: number, room: number, share: number): number =>
    side <= room ? (room - side) / 2 : clamp(room / 2 - share * side, room - side, 0);
  return { width, height, left: start(width, stage.width, x), top: start(height, stage.height, y) };
}

export function panned(camera: Camera, image: Size, stage: Size, right: number, down: number): Camera {
  const { left, top, width, height } = placeOf(camera, image, stage);
  return {
    ...camera,
    x: (stage.width / 2 - left - right) / width,
    y: (stage.height / 2 - top - down) / height,
  };
}

/** Keeps the part of the image under `point`, on the stage, where it is. */
export function zoomed(
  camera: Camera,
  image: Size,
  stage: Size,
  wanted: number,
  point?: [number, number],
): Camera {
  const [atX, atY] = point ?? [stage.width / 2, stage.height / 2];
  const zoom = clamp(wanted, 1, Math.max(LEAST_MOST_ZOOM, LARGEST_PIXEL / fitScale(image, stage)));
  const { left, top, width, height } = placeOf(camera, image, stage);
  const growth = zoom / camera.zoom;
  return {
    zoom,
    x: (atX - left) / width + (stage.width / 2 - atX) / (width * growth),
    y: (atY - top) / height + (stage.height / 2 - atY) / (height * growth),
  };
}
