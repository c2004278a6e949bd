import { UserError } from '../../user-error';

const PAGE_BYTES = 65_536;
/** Just under 2 GB, so that every address fits a signed 32-bit integer. */
const MAX_PAGES = 32_767;
/** Arrays begin on cache lines, so that no two threads write to one line. */
const CACHE_LINE = 64;

/** A stack allocator over the memory that the kernels and every thread share. Growth leaves its arrays valid. */
export class Heap {
  readonly memory: WebAssembly.Memory = new WebAssembly.Memory({
    initial: 16,
    maximum: MAX_PAGES,
    shared: true,
  });
  private top = CACHE_LINE;
  private highWater = CACHE_LINE;
  private readonly buffers = new WeakSet<ArrayBufferLike>();

  f64(length: number): Float64Array {
    const at = this.reserve(length * 8);
    return new Float64Array(this.memory.buffer, at, length);
  }

  f32(length: number): Float32Array {
    const at = this.reserve(length * 4);
    return new Float32Array(this.memory.buffer, at, length);
  }

  i32(length: number): Int32Array {
    const at = this.reserve(length * 4);
    return new Int32Array(this.memory.buffer, at, length);
  }

  u8(length: number): Uint8Array {
    const at = this.reserve(length);
    return new Uint8Array(this.memory.buffer, at, length);
  }

  /** The same values on the heap, copied only if they are elsewhere. */
  adopt<Values extends Float64Array | Float32Array | Int32Array>(values: Values): Values {
    if (this.buffers.has(values.buffer)) return values;
    const { length } = values;
    const copy =
      values instanceof Float64Array
        ? this.f64(length)
        : values instanceof Float32Array
          ? this.f32(length)
          : this.i32(length);
    copy.set(values);
    return copy as Values;
  }

  /** Frees all that `work` allocated, so what it returns must not live on the heap. */
  scope<Result>(work: () => Result): Result {
    const mark = this.top;
    try {
      return work();
    } finally {
      this.top = mark;
    }
  }

  clear(): void {
    this.top = CACHE_LINE;
  }

  private reserve(bytes: number): number {
    const start = this.top;
    const end = start + Math.ceil(bytes / CACHE_LINE) * CACHE_LINE;
    const pages = Math.ceil(end / PAGE_BYTES);
    if (pages > MAX_PAGES) {
      throw new UserError(
        'This fit needs more than 2 GB of working memory. Use a smaller size, fewer groups or fewer items.',
      );
    }
    const missing = pages - this.memory.buffer.byteLength / PAGE_BYTES;
    if (missing > 0) this.memory.grow(missing);
    this.buffers.add(this.memory.buffer);
    // Fresh pages are zero already, and cost nothing until they are touched. Shared memory is filled an element at a time.
    new Float64Array(this.memory.buffer).fill(0, start / 8, Math.min(end, this.highWater) / 8);
    this.highWater = Math.max(this.highWater, end);
    this.top = end;
    return start;
  }
}
