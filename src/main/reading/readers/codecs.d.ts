declare module '@cornerstonejs/codec-libjpeg-turbo-8bit/wasmjs' {
  interface FrameInfo {
    width: number;
    height: number;
    /** At most 255, and rounded up to whole bytes. */
    bitsPerSample: number;
    componentCount: number;
    isSigned: boolean;
  }

  /** A buffer to fill is a view of the codec's memory. A result is a copy. */
  export interface Decoder {
    getEncodedBuffer(length: number): Uint8Array;
    decode(): void;
    getDecodedBuffer(): Uint8ClampedArray;
  }

  export interface Encoder {
    getDecodedBuffer(frame: FrameInfo): Uint8Array;
    setQuality(quality: number): void;
    setProgressive(progressive: 0 | 1): void;
    setSubSampling(code: number): void;
    encode(): void;
    getEncodedBuffer(): Uint8ClampedArray;
  }

  export default function load(): Promise<{ JPEGDecoder: new () => Decoder; JPEGEncoder: new () => Encoder }>;
}

interface WasmDecoder {
  getEncodedBuffer(length: number): Uint8Array;
  decode(): void;
  getFrameInfo(): {
    width: number;
    height: number;
    bitsPerSample: number;
    componentCount: number;
    isSigned?: boolean;
  };
  getDecodedBuffer(): Uint8Array;
  delete(): void;
}

declare module '@cornerstonejs/codec-openjpeg/decodewasmjs' {
  export default function load(options: object): Promise<{ J2KDecoder: new () => WasmDecoder }>;
}

declare module '@cornerstonejs/codec-charls/decodewasmjs' {
  export default function load(
    options: object,
  ): Promise<{ JpegLSDecoder: new () => WasmDecoder & { getInterleaveMode(): number } }>;
}

declare module 'jpeg-lossless-decoder-js' {
  export class Decoder {
    decode(buffer: ArrayBuffer, offset: number, length: number): Uint8Array | Uint16Array;
  }
}

declare module 'libheif-js/wasm-bundle.js' {
  interface HeifImage {
    is_primary(): boolean;
    get_width(): number;
    get_height(): number;
    display(
      into: { data: Uint8ClampedArray; width: number; height: number },
      done: (filled: unknown) => void,
    ): void;
    free(): void;
  }

  const libheif: {
    ready?: Promise<void>;
    HeifDecoder: new () => { decode(bytes: Uint8Array): HeifImage[]; decoder?: { delete(): void } };
  };
  export default libheif;
}
