// The types of `skewmix/predict`. The package ships this file as it is, so it imports nothing.

export interface Verdict {
  /** The class, after any threshold that the model keeps. */
  predicted: string;
  /** The probability of that class. */
  confidence: number;
  /** By class. */
  probabilities: Record<string, number>;
  /** It is unlike the images that the model learned from, so the model's accuracy may not hold for it. */
  unfamiliar: boolean;
  /** From a model that finds faults. */
  anomaly?: number;
}

interface Item {
  /** The path that was given, followed by the item's place in that folder, archive, stack or picture. */
  path: string;
  /** No more items follow for the path that was given. */
  last: boolean;
  /** On the last item: what had to be assumed about the files, if anything. */
  warnings?: { code: string; message: string }[];
}

/** Where the model answers several questions, the verdict is the first's. */
export interface Prediction extends Item, Verdict {
  /** From a model of several questions: the verdict on each. */
  questions?: Record<string, Verdict>;
  /** From a model of regions: the picture, and an object's size and colour. */
  fields?: Record<string, string>;
}

export interface Failure extends Item {
  /** Why it has no prediction. */
  error: string;
}

/** A path, or the bytes of a file. */
export type Source = string | Uint8Array;

export interface SourceOptions {
  /** For bytes: their file's name. An image needs none, but an archive, a table or a video is known by its ending. */
  name?: string;
}

export interface Model {
  readonly classes: readonly string[];
  /** Classifies one image. It rejects if that cannot be read, or if it holds several items. */
  predict(source: Source, options?: SourceOptions): Promise<Prediction>;
  /** Classifies each item of a folder, an archive, a stack, a table, or a picture that the model cuts up. */
  predictAll(source: Source, options?: SourceOptions): AsyncIterable<Prediction | Failure>;
  /** Frees its processes at once. A model that is idle never keeps a program from ending. */
  close(): void;
}

export interface LoadOptions {
  /** The most processes of each kind that it may use. The default is one for each core. */
  jobs?: number;
  /** Where the model's own ONNX network is now, if it has moved. */
  pretrained?: string;
}

/** Loads a file that was exported as `model`, by this release or an earlier one. */
export function loadModel(file: string, options?: LoadOptions): Promise<Model>;
