import { themeColour } from './appearance';

/** Saves a canvas as PNG, on the theme's background. The desktop app asks where. */
export function savePicture(source: HTMLCanvasElement | null, name: string): void {
  if (!source) return;
  const picture = Object.assign(document.createElement('canvas'), { width: source.width, height: source.height });
  const context = picture.getContext('2d') as CanvasRenderingContext2D;
  context.fillStyle = themeColour('page');
  context.fillRect(0, 0, picture.width, picture.height);
  context.drawImage(source, 0, 0);
  Object.assign(document.createElement('a'), { href: picture.toDataURL('image/png'), download: `${name}.png` }).click();
}
