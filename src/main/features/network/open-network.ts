import type { ClassDirection } from '../../../model/features/patch-evidence';
import type { Bank } from '../../../model/features/tokens';
import type { Directions } from '../../../model/inspection/patches';
import type { Dense } from '../../../model/numeric/dense';

/** An image as a network sees it, rows × cols × RGB, and its content key. */
export interface View {
  key: string;
  rgb: Uint8Array;
}

/** A network that is loaded in this process. Its declaration says which of the optional parts it has. */
export interface OpenNetwork {
  size: { rows: number; cols: number };
  describe(view: View): Promise<Float32Array>;
  release(): Promise<unknown>;
  /** A text, in the space of its images. */
  read?(text: string): Promise<Float32Array>;
  patches?: {
    /** Up to `count` of an image's patches, drawn by its content, for each block of a bank. */
    draw(view: View, count: number): Promise<Dense[]>;
    /** Every patch of an image, for each block. */
    directions(rgb: Uint8Array): Promise<Directions[]>;
    useBank(bank: Bank): void;
    evidence(view: View, direction: ClassDirection): Promise<Float32Array>;
  };
}
