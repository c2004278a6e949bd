// Reads back what `onnx-graph.ts` wrote for a network. It is not for other people's files.
import { Reader } from 'protobufjs/minimal';
import { asBuffer, bufferOf } from '../../formats/bytes';
import { ATTRIBUTE_TYPE, type Attributes, DATA_TYPE, type TensorValues, WIRE } from './onnx-graph';

export interface GraphNode {
  operator: string;
  inputs: string[];
  outputs: string[];
  attributes: Attributes;
}

export interface ReadGraph {
  nodes: GraphNode[];
  constants: Map<string, { shape: number[]; values(): TensorValues }>;
}

interface Message {
  numbers(field: number): number[];
  parts(field: number): Uint8Array[];
  texts(field: number): string[];
}

function messageIn(bytes: Uint8Array): Message {
  const fields: { field: number; value: number | Uint8Array }[] = [];
  const reader = Reader.create(asBuffer(bytes));
  while (reader.pos < reader.len) {
    const tag = reader.uint32();
    const field = tag >>> 3;
    const wire = tag & 7;
    if (wire === WIRE.delimited) fields.push({ field, value: reader.bytes() });
    else fields.push({ field, value: wire === WIRE.float ? reader.float() : reader.int32() });
  }
  const valuesOf = <Kind>(wanted: number): Kind[] =>
    fields.filter(({ field }) => field === wanted).map(({ value }) => value as Kind);
  return {
    numbers: valuesOf<number>,
    parts: valuesOf<Uint8Array>,
    texts: (field) => valuesOf<Uint8Array>(field).map((part) => asBuffer(part).toString()),
  };
}

function attributeOf({ numbers, texts }: Message): [string, Attributes[string]] {
  const [name] = texts(1);
  const [type] = numbers(20);
  if (type === ATTRIBUTE_TYPE.float) return [name, { float: numbers(2)[0] }];
  return [name, type === ATTRIBUTE_TYPE.int ? numbers(3)[0] : numbers(8)];
}

export function readGraph(file: Uint8Array): ReadGraph {
  const graph = messageIn(messageIn(file).parts(7)[0]);
  const nodes = graph
    .parts(1)
    .map(messageIn)
    .map(({ texts, parts }) => ({
      operator: texts(4)[0],
      inputs: texts(1),
      outputs: texts(2),
      attributes: Object.fromEntries(parts(5).map(messageIn).map(attributeOf)),
    }));
  const constants: ReadGraph['constants'] = new Map();
  for (const { numbers, parts, texts } of graph.parts(5).map(messageIn)) {
    const Values = numbers(2)[0] === DATA_TYPE.int8 ? Int8Array : Float32Array;
    constants.set(texts(8)[0], { shape: numbers(1), values: () => new Values(bufferOf(parts(9)[0])) });
  }
  return { nodes, constants };
}
