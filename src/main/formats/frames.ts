// A video's frames are pages that are known by their time, so that another rate gives no frame another's place. A frame's
// `page` is its offset in milliseconds. Its `pages`, where a stack has its length, is minus the interval that it was read at.

export const isFrame = ({ pages }: { pages: number }): boolean => pages < 0;

/** In milliseconds. */
export const intervalOf = ({ pages }: { pages: number }): number => -pages;

export const frameAt = (time: number, interval: number): { page: number; pages: number } => ({
  page: time,
  pages: -interval,
});

export const millisecondsOf = (seconds: number): number => Math.round(1000 * seconds);

/** As the W3C's Media Fragments spell it. */
export const frameFragment = (time: number): string => `#t=${time / 1000}`;

/** A frame's path without its time. Any other path stays as it is. */
export const videoOfPath = (path: string): string => path.replace(/#t=[\d.]+$/, '');
