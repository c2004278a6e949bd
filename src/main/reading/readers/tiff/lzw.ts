// geotiff's own LZW has no bound on its output, and a damaged code can send it round in circles.

const CLEAR = 256;
const END = 257;
const FIRST_BITS = 9;
const MOST_BITS = 12;
const MOST_CODES = 2 ** MOST_BITS;

/** At most `length` bytes. Each code's string is kept as the place where it was last written. */
export function decodeLzw(packed: Uint8Array, length: number): Uint8Array {
  const out = new Uint8Array(Math.min(length, packed.length * MOST_CODES));
  const starts = new Uint32Array(MOST_CODES);
  const lengths = new Uint16Array(MOST_CODES);
  let codes = END + 1;
  let bits = FIRST_BITS;
  let held = 0;
  let heldBits = 0;
  let to = 0;
  let lastLength = 0;
  for (let at = 0; to < out.length; ) {
    for (; heldBits < bits && at < packed.length; heldBits += 8) held = (held << 8) | packed[at++];
    if (heldBits < bits) break;
    heldBits -= bits;
    const code = (held >>> heldBits) & ((1 << bits) - 1);
    if (code === END) break;
    if (code === CLEAR) {
      codes = END + 1;
      bits = FIRST_BITS;
      lastLength = 0;
      continue;
    }
    // The new code is the last string and the first byte of this one, which is about to follow it.
    if (lastLength > 0 && codes < MOST_CODES) {
      starts[codes] = to - lastLength;
      lengths[codes++] = lastLength + 1;
      if (codes + 1 >= 1 << bits && bits < MOST_BITS) bits++;
    }
    if (code >= codes) throw new Error('the file is damaged');
    lastLength = code < CLEAR ? 1 : lengths[code];
    if (code < CLEAR) out[to++] = code;
    else for (let i = 0, from = starts[code]; i < lastLength; i++) out[to++] = out[from + i];
  }
  return out.subarray(0, to);
}
