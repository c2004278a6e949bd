import { PassThrough } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { streamPort } from '../../../src/main/workers/stream-port';

function bytesOf(messages: unknown[]): Buffer {
  const wire = new PassThrough({ highWaterMark: 2 ** 24 });
  for (const message of messages) streamPort(new PassThrough(), wire).send(message);
  return wire.read(wire.readableLength) ?? Buffer.alloc(0);
}

function received(pieces: Buffer[]) {
  const wire = new PassThrough();
  const messages = [] as unknown[];
  streamPort(wire, new PassThrough()).onMessage((message) => messages.push(message));
  for (const piece of pieces) wire.emit('data', piece);
  return messages;
}

test('messages arrive whole and in order, wherever the pipe cuts them', () => {
  const message = fc.record(
    {
      text: fc.string({ unit: 'grapheme' }),
      value: fc.double().filter((value) => !Object.is(value, -0)),
      bytes: fc.uint8Array().map(Buffer.from),
    },
    { noNullPrototype: true },
  );
  const property = fc.property(fc.array(message), fc.array(fc.nat()), (messages, places) => {
    const bytes = bytesOf(messages);
    const cuts = [
      0,
      ...places.map((place) => place % (bytes.length + 1)).sort((a, b) => a - b),
      bytes.length,
    ];
    expect(received(cuts.slice(1).map((end, i) => bytes.subarray(cuts[i], end)))).toEqual(messages);
  });
  fc.assert(property);
});

test('a message is held back until its last byte, and an undefined field is left out', () => {
  const bytes = bytesOf([{ page: undefined, pages: null }]);
  const single = [...bytes].map((byte) => Buffer.of(byte));
  expect(received(single.slice(0, -1))).toEqual([]);
  expect(received(single)).toStrictEqual([{ pages: null }]);
});
