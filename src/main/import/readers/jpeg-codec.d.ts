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
