import type { Readable, Writable } from 'node:stream';
import { decode, encode } from '@msgpack/msgpack';
import type { Port } from './channel';

/** MessagePack in length-prefixed frames. Node's own channel needs one V8 at both ends, and Electron's differs. */
export function streamPort(input: Readable, output: Writable): Port {
  return {
    send(message) {
      const body = encode(message, { ignoreUndefined: true });
      output.write(new Uint8Array(Uint32Array.of(body.length).buffer));
      output.write(body);
    },
    onMessage(listener) {
      let pieces: Buffer[] = [];
      let held = 0;
      let bodyLength: number | null = null;
      input.on('data', (piece: Buffer) => {
        pieces.push(piece);
        held += piece.length;
        while (held >= (bodyLength ?? 4)) {
          const joined = pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
          const taken = joined.subarray(0, bodyLength ?? 4);
          pieces = [joined.subarray(taken.length)];
          held -= taken.length;
          if (bodyLength === null) bodyLength = taken.readUInt32LE();
          else {
            bodyLength = null;
            listener(decode(taken));
          }
        }
      });
    },
  };
}
