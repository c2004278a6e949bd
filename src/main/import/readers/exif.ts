import readExif from 'exif-reader';

const text = (value: unknown): string => (typeof value === 'string' ? value.replace(/\0.*/s, '').trim().slice(0, 100) : '');

/** The fields `date`, as a day, and `camera`. `taken` is a Date, or text such as `2024:05:17 09:30:00`. */
export function cameraFields(taken: unknown, make: unknown, model: unknown): Record<string, string> | undefined {
  const stamp = taken instanceof Date && !Number.isNaN(taken.getTime()) ? taken.toISOString() : text(taken);
  // A camera whose clock was never set writes zeros.
  const date = /^(19|20)\d\d[:-](0[1-9]|1[0-2])[:-]\d\d/.exec(stamp)?.[0].replaceAll(':', '-');
  const [brand] = text(make).split(' ');
  const camera = text(model).toLowerCase().startsWith(brand.toLowerCase()) ? text(model) : `${text(make)} ${text(model)}`.trim();
  return date || camera ? { ...(date && { date }), ...(camera && { camera }) } : undefined;
}

/** Metadata that cannot be read costs the image nothing. */
export function exifFields(exif: Buffer | undefined): Record<string, string> | undefined {
  if (!exif) return undefined;
  try {
    const { Image, Photo } = readExif(exif);
    return cameraFields(Photo?.DateTimeOriginal ?? Image?.DateTime, Image?.Make, Image?.Model);
  } catch {
    return undefined;
  }
}
