// A project holds images, or matrices of one size. Anything else among them would change how all are fitted.
import { join } from 'node:path';
import type { ReadingRules } from '../../api/imports';
import { bestBy, sum } from '../../model/numeric/arrays';
import type { WorkingCopy } from '../formats/working-copy';
import type { JobContext } from '../workers/job';
import { decodeBatch } from './decode-pool';
import type { Size } from './readers/document';
import type { Source } from './sources';

const IMAGES = 'images';

const kindOf = (matrix?: Size): string => (matrix ? `${matrix.rows}×${matrix.cols} matrices` : IMAGES);

export class ItemKind {
  /** One at most, except in a project from the first release. */
  private readonly kinds: Set<string>;

  constructor(shapes: Pick<WorkingCopy, 'encoding' | 'rows' | 'cols'>[]) {
    this.kinds = new Set(shapes.map((shape) => kindOf(shape.encoding === 'float64' ? shape : undefined)));
  }

  get areMatrices(): boolean {
    return this.kinds.size > 0 && !this.kinds.has(IMAGES);
  }

  /** An empty project takes the kind that most of the first import has, so that a stray file never decides. */
  async decide(job: JobContext, sources: Source[], arrays: ReadingRules['arrays']): Promise<void> {
    const images = sum(sources.map(({ imageCount, videoCount }) => imageCount + videoCount));
    const stacks = sum(sources.map(({ stackCount }) => stackCount));
    if (this.kinds.size > 0 || stacks === 0 || images + stacks < 2) return;
    const votes = new Map([[IMAGES, images]]);
    for (const { location, stacks: sample, stackCount } of sources.filter(
      (source) => source.stackCount > 0,
    )) {
      const refs = sample.map(({ below, entry, bytes, stamp }) => ({
        file: join(location, below),
        entry,
        bytes,
        stamp,
      }));
      for (const result of await decodeBatch(job, refs, { arrays })) {
        if ('reason' in result) continue;
        const [kind, items] = 'pages' in result ? [kindOf(result.matrix), result.pages] : [IMAGES, 1];
        votes.set(kind, (votes.get(kind) ?? 0) + (items * stackCount) / sample.length);
      }
    }
    const [kind, items] = bestBy([...votes], ([, count]) => count);
    if (items > 0) this.kinds.add(kind);
  }

  /** Why a file of this kind cannot join the project, as a clause. The first that an empty project meets decides. */
  refuses(matrix?: Size): string | undefined {
    const kind = kindOf(matrix);
    if (this.kinds.size === 0) this.kinds.add(kind);
    if (this.kinds.has(kind)) return undefined;
    const [held] = this.kinds;
    const otherWay = matrix && held === IMAGES ? ', or read it as images' : '';
    return `it ${matrix ? `holds ${kind}` : 'is an image'}, and this project holds ${held}; import it into a project of its own${otherWay}`;
  }
}
