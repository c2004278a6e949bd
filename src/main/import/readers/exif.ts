import readExif from 'exif-reader';

const text = (value: unknown): string => (typeof value === 'string' ? value.replace(/\0.*/s, '').trim().slice(0, 100) : '');

/** What a camera wrote. `date`, which is a day, and `camera` become fields. `time` tells one frame from the next. */
export interface Capture {
  date?: string;
  camera?: string;
  time?: string;
}

/** `taken` is a Date, or text such as `2024:05:17 09:30:00`. */
export function captureOf(taken: unknown, make: unknown, model: unknown, fraction?: unknown): Capture | undefined {
  const stamp = taken instanceof Date && !Number.isNaN(taken.getTime()) ? taken.toISOString() : text(taken);
  // A camera whose clock was never set writes zeros.
  const date = /^(19|20)\d\d[:-](0[1-9]|1[0-2])[:-]\d\d/.exec(stamp)?.[0].replaceAll(':', '-');
  const [brand] = text(make).split(' ');
  const camera = text(model).toLowerCase().startsWith(brand.toLowerCase()) ? text(model) : `${text(make)} ${text(model)}`.trim();
  const time = `${date} ${stamp.slice(11, 19)}${text(fraction) && `.${text(fraction)}`}`;
  return date || camera ? { ...(date && { date, time }), ...(camera && { camera }) } : undefined;
}

/** Metadata that cannot be read costs the image nothing. */
export function captureIn(exif: Buffer | undefined): Capture | undefined {
  if (!exif) return undefined;
  try {
    const { Image, Photo } = readExif(exif);
    return captureOf(Photo?.DateTimeOriginal ?? Image?.DateTime, Image?.Make, Image?.Model, Photo?.SubSecTimeOriginal);
  } catch {
    return undefined;
  }
}
