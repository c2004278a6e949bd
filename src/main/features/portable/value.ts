// Arithmetic that is written into an ONNX graph. It broadcasts as NumPy does, and a summary is of the last axis.
import type { Dense } from '../../../model/numeric/dense';
import {
  type Attributes,
  DATA_TYPE,
  type DataType,
  type OnnxGraph,
  type Shape,
  type TensorValues,
  typeOf,
} from '../network/onnx-graph';

/** Plain numbers become a constant of the type of the value that they meet. */
export type Operand = Value | number | ArrayLike<number>;

export class Value {
  constructor(
    readonly graph: OnnxGraph,
    readonly name: string,
    readonly type: DataType = 'float32',
  ) {}

  constant(values: TensorValues, shape?: number[]): Value {
    return new Value(this.graph, this.graph.constant(values, shape), typeOf(values));
  }

  floats(values: ArrayLike<number>, shape?: number[]): Value {
    return this.constant(Float32Array.from(values), shape);
  }

  integers(values: ArrayLike<number>, shape?: number[]): Value {
    return this.constant(BigInt64Array.from(Array.from(values, BigInt)), shape);
  }

  matrix({ rows, cols, values }: Dense): Value {
    return this.constant(values, [rows, cols]);
  }

  like(operand: Operand): Value {
    if (operand instanceof Value) return operand;
    const values = typeof operand === 'number' ? [operand] : operand;
    const shape = typeof operand === 'number' ? [] : undefined;
    return this.type === 'int64' ? this.integers(values, shape) : this.floats(values, shape);
  }

  /** Any operator, with this as its first input. */
  apply(operator: string, others: Operand[] = [], attributes: Attributes = {}, type = this.type): Value {
    return this.applyForSeveral(operator, others, attributes, [type])[0];
  }

  applyForSeveral(operator: string, others: Operand[], attributes: Attributes, types: DataType[]): Value[] {
    const { graph } = this;
    const inputs = [this, ...others].map((operand) => this.like(operand).name);
    const outputs = types.map((type) => new Value(graph, graph.newName(), type));
    graph.nodeWithOutputs(operator, inputs, attributes, namesOf(outputs));
    return outputs;
  }

  plus(other: Operand): Value {
    return this.apply('Add', [other]);
  }

  minus(other: Operand): Value {
    return this.apply('Sub', [other]);
  }

  /** `other` less this. */
  from(other: Operand): Value {
    return this.like(other).minus(this);
  }

  times(other: Operand): Value {
    return this.apply('Mul', [other]);
  }

  /** Whole numbers drop the remainder. */
  over(other: Operand): Value {
    return this.apply('Div', [other]);
  }

  modulo(other: Operand): Value {
    return this.apply('Mod', [other], { fmod: Number(this.type === 'float32') });
  }

  /** The matrix product. */
  dot(other: Value): Value {
    return this.apply('MatMul', [other]);
  }

  squared(): Value {
    return this.times(this);
  }

  sqrt(): Value {
    return this.apply('Sqrt');
  }

  log(): Value {
    return this.apply('Log');
  }

  exp(): Value {
    return this.apply('Exp');
  }

  abs(): Value {
    return this.apply('Abs');
  }

  floor(): Value {
    return this.apply('Floor');
  }

  /** Halves go up, as in JavaScript. ONNX's own go to the even number. */
  rounded(): Value {
    return this.plus(0.5).floor();
  }

  atLeast(other: Operand): Value {
    return this.apply('Max', [other]);
  }

  atMost(other: Operand): Value {
    return this.apply('Min', [other]);
  }

  /** The bounds are scalars. */
  within(low: Operand, high: Operand): Value {
    return this.apply('Clip', [low, high]);
  }

  isAbove(other: Operand): Value {
    return this.apply('Greater', [other], {}, 'bool');
  }

  isBelow(other: Operand): Value {
    return this.apply('Less', [other], {}, 'bool');
  }

  equals(other: Operand): Value {
    return this.apply('Equal', [other], {}, 'bool');
  }

  or(other: Value): Value {
    return this.apply('Or', [other]);
  }

  /** This where the condition holds, and `other` elsewhere. */
  where(condition: Value, other: Operand): Value {
    return condition.apply('Where', [this, this.like(other)], {}, this.type);
  }

  /** Safe to divide by: a zero becomes 1. */
  orOne(): Value {
    return this.where(this.isAbove(0), 1);
  }

  as(type: DataType): Value {
    return type === this.type ? this : this.apply('Cast', [], { to: DATA_TYPE[type] }, type);
  }

  /** As the other summaries do, it keeps the axis, with a size of 1. */
  sum(axis = -1): Value {
    return this.apply('ReduceSum', [this.integers([axis])]);
  }

  mean(axis = -1): Value {
    return this.apply('ReduceMean', [], { axes: [axis] });
  }

  max(): Value {
    return this.apply('ReduceMax', [], { axes: [-1] });
  }

  /** The first, among equals. */
  argMax(): Value {
    return this.apply('ArgMax', [], { axis: -1 }, 'int64');
  }

  softmax(): Value {
    return this.apply('Softmax', [], { axis: -1 });
  }

  /** The first `count` in order, and where they were. */
  sorted(order: 'rising' | 'falling', count: number): { values: Value; places: Value } {
    const attributes = { axis: -1, largest: Number(order === 'falling') };
    const types: DataType[] = [this.type, 'int64'];
    const [values, places] = this.applyForSeveral('TopK', [this.integers([count])], attributes, types);
    return { values, places };
  }

  /** A row of zeros stays so. */
  unit(): Value {
    return this.over(this.squared().sum().orOne().sqrt());
  }

  /** A single number takes the axis away. */
  at(places: Operand, axis = 0): Value {
    return this.apply('Gather', [this.asIndex(places)], { axis });
  }

  slice(from: number, to: number, axis = 0): Value {
    return this.apply(
      'Slice',
      [from, to, axis].map((each) => this.integers([each])),
    );
  }

  /** A size of −1 takes what is left. */
  reshaped(...sizes: (number | Value)[]): Value {
    const shape = sizes.every((size) => typeof size === 'number')
      ? this.integers(sizes)
      : joined(sizes.map((size) => this.asIndex(size).reshaped(1)));
    return this.apply('Reshape', [shape]);
  }

  transposed(...perm: number[]): Value {
    return this.apply('Transpose', [], { perm });
  }

  /** A scalar. */
  sizeOf(axis: number): Value {
    return this.apply('Shape', [], {}, 'int64').at(axis);
  }

  /** From 0 up to this scalar. */
  range(): Value {
    return this.like(0).apply('Range', [this, 1]);
  }

  private asIndex(operand: Operand): Value {
    if (operand instanceof Value) return operand;
    return typeof operand === 'number' ? this.integers([operand], []) : this.integers(operand);
  }
}

const namesOf = (values: Value[]): string[] => values.map(({ name }) => name);

export const joined = ([first, ...others]: Value[], axis = 0): Value =>
  first.apply('Concat', others, { axis });

/** A value, with the shape that a loop or a file must declare for it. */
export interface Shaped {
  value: Value;
  shape: Shape;
}

function bodyOf(
  graph: OnnxGraph,
  inputs: Value[],
  build: () => { value: Value; shape?: Shape }[],
): { body: Attributes[string]; types: DataType[] } {
  const types: DataType[] = [];
  const declared = Object.fromEntries(inputs.map(({ name, type }) => [name, { type }]));
  const body = graph.subgraph(declared, () =>
    Object.fromEntries(
      build().map(({ value, shape }) => {
        // A body cannot give a value of the graph around it as its own.
        const { name, type } = value.apply('Identity');
        types.push(type);
        return [name, { type, shape }];
      }),
    ),
  );
  return { body, types };
}

const another = ({ graph, type }: Value): Value => new Value(graph, graph.newName(), type);

/** Runs `step` on each slice along the first axis, and stacks each of its results. */
export function mapSlices(slices: Value, step: (slice: Value) => Shaped[]): Value[] {
  const slice = another(slices);
  const { body, types } = bodyOf(slices.graph, [slice], () => step(slice));
  return slices.applyForSeveral('Scan', [], { body, num_scan_inputs: 1 }, types);
}

/** Carries a value of one number through the slices along the first axis. */
export function foldSlices(slices: Value, start: Value, step: (soFar: Value, slice: Value) => Value): Value {
  const soFar = another(start);
  const slice = another(slices);
  const { body } = bodyOf(slices.graph, [soFar, slice], () => [{ value: step(soFar, slice), shape: [1] }]);
  return start.apply('Scan', [slices], { body, num_scan_inputs: 1 });
}

/** Only the branch that is chosen costs time. */
export function either(condition: Value, whenTrue: () => Value, whenFalse: () => Value): Value {
  const [yes, no] = [whenTrue, whenFalse].map((build) =>
    bodyOf(condition.graph, [], () => [{ value: build() }]),
  );
  return condition.apply('If', [], { then_branch: yes.body, else_branch: no.body }, yes.types[0]);
}
