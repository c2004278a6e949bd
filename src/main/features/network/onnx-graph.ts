// Writes the small part of the ONNX format that our graphs use. The field numbers are those of onnx.proto.
import { Writer } from 'protobufjs/minimal';
import { bytesOf } from '../../formats/bytes';

type Fields = [number: number, value: number | string | Uint8Array][];
export type Attributes = Record<
  string,
  number | number[] | string | { float: number } | { graph: Uint8Array }
>;
export type TensorValues = Float32Array | Int8Array | BigInt64Array;
export type DataType = keyof typeof DATA_TYPE;
/** A string names a size that varies, and null leaves one unsaid. */
export type Shape = (number | string | null)[];
/** A shape alone is that of a float tensor. */
type Declaration = Shape | { type: DataType; shape?: Shape };
/** Inputs or outputs, by name. */
export type Declarations = Record<string, Declaration>;

export const WIRE = { varint: 0, delimited: 2, float: 5 };
export const DATA_TYPE = { float32: 1, uint8: 2, int8: 3, int32: 6, int64: 7, bool: 9 };
export const ATTRIBUTE_TYPE = { float: 1, int: 2, string: 3, graph: 5, ints: 7 };
/** Field 2 of an attribute, as a 32-bit value. */
const FLOAT_ATTRIBUTE_TAG = 0x15;
const IR_VERSION = 8;
/** The first operator set with LayerNormalization. */
const OPSET = 17;
const FUSED_DOMAIN = 'com.microsoft';
const FUSED = ['DynamicQuantizeMatMul', 'MultiHeadAttention', 'Gelu', 'FastGelu'];

function message(fields: Fields): Uint8Array {
  const writer = Writer.create();
  for (const [number, value] of fields) {
    if (typeof value === 'number') writer.uint32((number << 3) | WIRE.varint).int64(value);
    else
      writer
        .uint32((number << 3) | WIRE.delimited)
        .bytes(typeof value === 'string' ? Buffer.from(value) : value);
  }
  return writer.finish();
}

const repeated = (number: number, values: readonly Fields[number][1][]): Fields =>
  values.map((value) => [number, value]);

function attribute([name, value]: [string, Attributes[string]]): Uint8Array {
  const typed = (type: number, ...values: Fields): Uint8Array => message([[1, name], ...values, [20, type]]);
  if (typeof value === 'number') return typed(ATTRIBUTE_TYPE.int, [3, value]);
  if (Array.isArray(value)) return typed(ATTRIBUTE_TYPE.ints, ...repeated(8, value));
  if (typeof value === 'string') return typed(ATTRIBUTE_TYPE.string, [4, value]);
  if ('graph' in value) return typed(ATTRIBUTE_TYPE.graph, [6, value.graph]);
  return Buffer.concat([
    typed(ATTRIBUTE_TYPE.float),
    Writer.create().uint32(FLOAT_ATTRIBUTE_TAG).float(value.float).finish(),
  ]);
}

function sizeOf(size: Shape[number]): Uint8Array {
  return message(size === null ? [] : [[typeof size === 'number' ? 1 : 2, size]]);
}

function valueInfo([name, declared]: [string, Declaration]): Uint8Array {
  const { type, shape } = Array.isArray(declared) ? { type: 'float32' as const, shape: declared } : declared;
  const sizes: Fields = shape ? [[2, message(repeated(1, shape.map(sizeOf)))]] : [];
  const tensor = message([[1, DATA_TYPE[type]], ...sizes]);
  return message([
    [1, name],
    [2, message([[1, tensor]])],
  ]);
}

const pair = (first: string, second: string | number): Uint8Array =>
  message([
    [1, first],
    [2, second],
  ]);

export function typeOf(values: TensorValues): DataType {
  if (values instanceof Float32Array) return 'float32';
  return values instanceof Int8Array ? 'int8' : 'int64';
}

/** Each method returns the name of the value that it adds. */
export class OnnxGraph {
  private nodes: Uint8Array[] = [];
  private constants: Uint8Array[] = [];
  private names = 0;
  private isFused = false;

  newName(): string {
    return `v${this.names++}`;
  }

  constant(values: TensorValues, shape: number[] = [values.length]): string {
    const name = `c${this.names++}`;
    const type = DATA_TYPE[typeOf(values)];
    this.constants.push(message([...repeated(1, shape), [2, type], [8, name], [9, bytesOf(values)]]));
    return name;
  }

  node(operator: string, inputs: string[], attributes: Attributes = {}, output = this.newName()): string {
    return this.nodeWithOutputs(operator, inputs, attributes, [output])[0];
  }

  /** Cuts the last axis into equal parts. */
  split(input: string, parts: number): string[] {
    return this.nodeWithOutputs(
      'Split',
      [input],
      { axis: -1 },
      Array.from({ length: parts }, () => this.newName()),
    );
  }

  nodeWithOutputs(operator: string, inputs: string[], attributes: Attributes, outputs: string[]): string[] {
    this.isFused ||= FUSED.includes(operator);
    this.nodes.push(
      message([
        ...repeated(1, inputs),
        ...repeated(2, outputs),
        [4, operator],
        ...repeated(5, Object.entries(attributes).map(attribute)),
        [7, FUSED.includes(operator) ? FUSED_DOMAIN : ''],
      ]),
    );
    return outputs;
  }

  /** The body of a loop or a branch. It holds what `build` adds, and may use any value made before it. */
  subgraph(inputs: Declarations, build: () => Declarations): { graph: Uint8Array } {
    const { nodes, constants } = this;
    this.nodes = [];
    this.constants = [];
    const graph = this.graphOf(inputs, build());
    this.nodes = nodes;
    this.constants = constants;
    return { graph };
  }

  private graphOf(inputs: Declarations, outputs: Declarations): Uint8Array {
    return message([
      ...repeated(1, this.nodes),
      [2, 'skewmix'],
      ...repeated(5, this.constants),
      ...repeated(11, Object.entries(inputs).map(valueInfo)),
      ...repeated(12, Object.entries(outputs).map(valueInfo)),
    ]);
  }

  /** The bytes of an .onnx file. */
  encode(inputs: Declarations, outputs: Declarations, metadata: Record<string, string> = {}): Uint8Array {
    const opsets = [pair('', OPSET), ...(this.isFused ? [pair(FUSED_DOMAIN, 1)] : [])];
    const properties = Object.entries(metadata).map(([key, value]) => pair(key, value));
    return message([
      [1, IR_VERSION],
      [7, this.graphOf(inputs, outputs)],
      ...repeated(8, opsets),
      ...repeated(14, properties),
    ]);
  }
}
