import type { Reader } from './document';
import { oneImage } from './samples';
import { decodeJpeg2000 } from './wasm-codecs';

const OPACITY = [1, 2];

/** Whether the file's channel definitions call its last channel opacity. Each is a channel, a type and a colour. */
function declaresAlpha(bytes: Buffer, channels: number): boolean {
  const boxes = bytes.subarray(0, Math.max(0, bytes.indexOf('jp2c')));
  const box = boxes.indexOf('cdef');
  const last = box + 6 + 6 * (channels - 1);
  return (
    box >= 0 && channels > 1 && last + 4 <= boxes.length && OPACITY.includes(boxes.readUInt16BE(last + 2))
  );
}

export const open: Reader = async (bytes) => {
  const { bits, ...samples } = await decodeJpeg2000(bytes);
  const { channels, data } = samples;
  if (bits < 8 && data instanceof Uint8Array)
    for (let i = 0; i < data.length; i++) data[i] = (data[i] * 255) / (2 ** bits - 1);
  const hasAlpha = declaresAlpha(bytes, channels);
  return oneImage({ ...samples, hasAlpha, isMultiband: channels - Number(hasAlpha) !== 3 });
};
