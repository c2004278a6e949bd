/** The run-length code of TIFF and DICOM. It gives at most `length` bytes. */
export function unpackBits(packed: Uint8Array, length: number): Uint8Array {
  // Two bytes stand for at most 128.
  const out = new Uint8Array(Math.min(length, 64 * packed.length));
  let to = 0;
  for (let at = 0; at < packed.length && to < out.length; ) {
    const code = packed[at++];
    if (code < 128) {
      const literal = packed.subarray(at, at + Math.min(code + 1, out.length - to));
      out.set(literal, to);
      to += literal.length;
      at += code + 1;
    } else if (code > 128) {
      out.fill(packed[at++], to, to + 257 - code);
      to += 257 - code;
    }
  }
  return out.subarray(0, to);
}
