// Writes the small part of the ONNX format that our graphs use. The field numbers are those of onnx.proto.
import { Writer } from 'protobufjs/minimal';
import { bytesOf } from '../../formats/bytes';

type Fields = [number: number, value: number | string | Uint8Array][];
export type Attributes = Record<string, number | number[] | { float: number }>;
export type TensorValues = Float32Array | Int8Array;

const WIRE = { varint: 0, delimited: 2 };
const DATA_TYPE = { Float32Array: 1, Int8Array: 3 };
const ATTRIBUTE_TYPE = { float: 1, int: 2, ints: 7 };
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
  return Buffer.concat([
    typed(ATTRIBUTE_TYPE.float),
    Writer.create().uint32(FLOAT_ATTRIBUTE_TAG).float(value.float).finish(),
  ]);
}

/** A float tensor's name and shape. A string stands for a size that varies. */
function valueInfo([name, shape]: [string, (number | string)[]]): Uint8Array {
  const sizes = repeated(
    1,
    shape.map((size) => message([[typeof size === 'number' ? 1 : 2, size]])),
  );
  return message([
    [1, name],
    [
      2,
      message([
        [
          1,
          message([
            [1, DATA_TYPE.Float32Array],
            [2, message(sizes)],
          ]),
        ],
      ]),
    ],
  ]);
}

/** Each method returns the name of the value that it adds. */
export class OnnxGraph {
  private readonly nodes: Uint8Array[] = [];
  private readonly constants: Uint8Array[] = [];
  private names = 0;

  constant(values: TensorValues, shape: number[] = [values.length]): string {
    const name = `c${this.names++}`;
    const type = DATA_TYPE[values.constructor.name as keyof typeof DATA_TYPE];
    this.constants.push(message([...repeated(1, shape), [2, type], [8, name], [9, bytesOf(values)]]));
    return name;
  }

  node(operator: string, inputs: string[], attributes: Attributes = {}, output = `v${this.names++}`): string {
    return this.nodeWithOutputs(operator, inputs, attributes, [output])[0];
  }

  /** Cuts the last axis into equal parts. */
  split(input: string, parts: number): string[] {
    return this.nodeWithOutputs(
      'Split',
      [input],
      { axis: -1 },
      Array.from({ length: parts }, () => `v${this.names++}`),
    );
  }

  private nodeWithOutputs(
    operator: string,
    inputs: string[],
    attributes: Attributes,
    outputs: string[],
  ): string[] {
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

  /** The bytes of an .onnx file, given the shapes of its inputs and outputs by name. */
  encode(
    inputs: Record<string, (number | string)[]>,
    outputs: Record<string, (number | string)[]>,
  ): Uint8Array {
    const graph = message([
      ...repeated(1, this.nodes),
      [2, 'skewmix'],
      ...repeated(5, this.constants),
      ...repeated(11, Object.entries(inputs).map(valueInfo)),
      ...repeated(12, Object.entries(outputs).map(valueInfo)),
    ]);
    const opsets = [
      message([
        [1, ''],
        [2, OPSET],
      ]),
      message([
        [1, FUSED_DOMAIN],
        [2, 1],
      ]),
    ];
    return message([[1, IR_VERSION], [7, graph], ...repeated(8, opsets)]);
  }
}
