import readExif from 'exif-reader';

const text = (value: unknown): string =>
  typeof value === 'string' ? value.replace(/\0.*/s, '').trim().slice(0, 100) : '';

/** What a camera wrote. `date`, which is a day, and `camera` become fields. `time` tells one frame from the next. */
export interface Capture {
  date?: string;
  camera?: string;
  time?: string;
}

/** A camera whose clock was never set writes zeros. */
function timeOf(taken: unknown): string | undefined {
  const stamp = taken instanceof Date && !Number.isNaN(taken.getTime()) ? taken.toISOString() : text(taken);
  const date = /^(19|20)\d\d[:-](0[1-9]|1[0-2])[:-]\d\d/.exec(stamp)?.[0].replaceAll(':', '-');
  return date && `${date} ${stamp.slice(11, 19)}`;
}

/** `times` are Dates, or text such as `2024:05:17 09:30:00`. The first that is a time counts. */
export function captureOf(
  times: unknown[],
  make: unknown,
  model: unknown,
  fraction?: unknown,
): Capture | undefined {
  const taken = times.map(timeOf).find(Boolean);
  const [brand] = text(make).split(' ');
  const camera = text(model).toLowerCase().startsWith(brand.toLowerCase())
    ? text(model)
    : `${text(make)} ${text(model)}`.trim();
  const dated = taken && {
    date: taken.slice(0, 10),
    time: `${taken}${text(fraction) && `.${text(fraction)}`}`,
  };
  return taken || camera ? { ...dated, ...(camera && { camera }) } : undefined;
}

/** How each of Reconyx's maker notes begins, and where it keeps the year, month, day, hour, minute and second. */
const RECONYX: [start: string, places: number[]][] = [
  ['\x01\xf1', [32, 28, 30, 26, 24, 22]],
  ['RECONYXH2', [72, 70, 68, 66, 64, 62]],
  ['RECONYXUF', [64, 63, 62, 61, 60, 59]],
];

function timeInMakerNote(note: unknown): Date | undefined {
  if (!Buffer.isBuffer(note) || note.length < 74) return undefined;
  const [, places] = RECONYX.find(([start]) => note.toString('latin1', 0, start.length) === start) ?? [];
  if (!places) return undefined;
  const [, month, ...rest] = places.map((at) => note[at]);
  return new Date(Date.UTC(note.readUInt16LE(places[0]), month - 1, ...rest));
}

/** The library reads only EXIF's own spelling of a date, and some programs write dashes, slashes or a T. */
const respelled = (exif: Buffer): Buffer =>
  Buffer.from(
    exif.toString('latin1').replace(/(\d{4})[-/.:](\d\d)[-/.:](\d\d)[ T](?=\d\d:\d\d)/g, '$1:$2:$3 '),
    'latin1',
  );
const MOST_RESPELLED_BYTES = 1e8;

/** Nor does it read a time that a zone or a fraction follows. A photo is taken before it is edited. */
function earliestLongTime(exif: Buffer): Date | undefined {
  const [time] = (
    exif.toString('latin1').match(/(19|20)\d\d:\d\d:\d\d \d\d:\d\d:\d\d(?=[ .+Z-])/g) ?? []
  ).sort();
  return time ? new Date(`${time.replace(/:(\d\d):(\d\d) /, '-$1-$2T')}Z`) : undefined;
}

function tagsIn(exif: Buffer | undefined): Partial<ReturnType<typeof readExif>> {
  try {
    const tags = exif ? readExif(exif) : {};
    const { Photo } = tags as ReturnType<typeof readExif>;
    const isMisspelled = Photo && 'DateTimeOriginal' in Photo && !Photo.DateTimeOriginal;
    if (!isMisspelled || !exif || exif.length >= MOST_RESPELLED_BYTES) return tags;
    const mended = respelled(exif);
    const again = readExif(mended);
    if (again.Photo) again.Photo.DateTimeOriginal ||= earliestLongTime(mended);
    return again;
  } catch {
    // Metadata that cannot be read costs the image nothing.
    return {};
  }
}

/** The date of the last edit serves only where the file has no other. */
export function captureIn(exif: Buffer | undefined, xmp?: Buffer): Capture | undefined {
  const { Image, Photo } = tagsIn(exif);
  const inXmp =
    xmp && /(?:exif:DateTimeOriginal|photoshop:DateCreated)(?:=["']|>)([\d:T-]+)/.exec(xmp.toString())?.[1];
  const times = [
    Photo?.DateTimeOriginal,
    Image?.DateTimeOriginal,
    timeInMakerNote(Photo?.MakerNote),
    inXmp,
    Photo?.DateTimeDigitized,
  ];
  return captureOf([...times, Image?.DateTime], Image?.Make, Image?.Model, Photo?.SubSecTimeOriginal);
}
