// Windows gives a copy its full size at once, and fills it afterwards. Until then it ends in zeros, and may decode to a wrong picture.

import { statSync } from 'node:fs';
import { readRange } from './containers/read-range';

/** The formats that say where they end. Some cameras pad a file with zeros after that. */
const ENDINGS = [
  { start: 'ffd8', end: 'ffd9' },
  { start: '89504e47', end: 'ae426082' },
];
/** A phone may put a video or its own notes after that, and those can end in a few zeros. */
const TRAILING_ZEROS = 32;
/** Any other may truly end in black, so only this share of its size, or so many bytes, is a reason for doubt. */
const DOUBTFUL_ZEROS = { share: 0.1, bytes: 4096 };
const BLOCK_BYTES = 2 ** 16;
/** A file that has stood for this long is not opened: a large share would take hours. */
const OLD_MILLISECONDS = 3_600_000;

/** Where the zeros at the file's end begin. */
function endOfContent(file: string, size: number): number {
  for (let end = size; end > 0; end -= BLOCK_BYTES) {
    const start = Math.max(0, end - BLOCK_BYTES);
    const block = readRange(file, start, end - start);
    for (let at = block.length - 1; at >= 0; at--) if (block[at] !== 0) return start + at + 1;
  }
  return 0;
}

export function writtenState(file: string): 'written' | 'doubtful' | 'unwritten' | 'locked' {
  try {
    const { size, ctimeMs } = statSync(file);
    if (Date.now() - ctimeMs > OLD_MILLISECONDS || readRange(file, size - 1, 1)[0] !== 0) return 'written';
    const end = endOfContent(file, size);
    const head = readRange(file, 0, 4).toString('hex');
    const ending = ENDINGS.find(({ start }) => head.startsWith(start));
    if (
      ending &&
      readRange(file, Math.max(0, end - 4), Math.min(4, end))
        .toString('hex')
        .endsWith(ending.end)
    )
      return 'written';
    const zeros = size - end;
    if (ending) return zeros > TRAILING_ZEROS ? 'unwritten' : 'written';
    return zeros >= Math.min(DOUBTFUL_ZEROS.bytes, DOUBTFUL_ZEROS.share * size) ? 'doubtful' : 'written';
  } catch (error) {
    // Whoever reads it will report any other failure.
    return (error as NodeJS.ErrnoException).code === 'EBUSY' ? 'locked' : 'written';
  }
}
