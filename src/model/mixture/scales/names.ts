// From the names that users write, such as VEE, EI and factors:3, to structures and back.
import { UserError } from '../../user-error';
import { STRUCTURES } from './index';
import type { ScaleStructure } from './structure';

/** The structures of Σ and Ψ, by name. */
export interface Scales {
  rowScale: string;
  columnScale: string;
}

export type Side = keyof Scales;
export const SIDES: Side[] = ['rowScale', 'columnScale'];
export const FREE_SCALES: Scales = { rowScale: 'VVV', columnScale: 'VV' };
/** In a search's settings, a side whose structure the criterion chooses. */
export const AUTO_SCALE = 'auto';

const LINES: Record<Side, string> = { rowScale: 'row', columnScale: 'column' };

/** One side's structure, as its name gives it. */
export interface SideScale {
  structure: ScaleStructure;
  rank: number;
  /** Whether it lets each component have its own volume. */
  freesVolume: boolean;
}

export function nameOf(side: Side, { structure, rank, freesVolume }: SideScale): string {
  if (structure.rank) return `${structure.code}:${rank}`;
  return side === 'rowScale' ? `${freesVolume ? 'V' : 'E'}${structure.code}` : structure.code;
}

/** Every structure that one side can have, with those that take a number at each of `ranks`. */
export const sideScales = (side: Side, ranks: number[]): SideScale[] =>
  STRUCTURES.flatMap((structure): SideScale[] =>
    structure.rank
      ? ranks.map((rank) => ({ structure, rank, freesVolume: true }))
      : (side === 'rowScale' ? [false, true] : [false]).map((freesVolume) => ({
          structure,
          rank: 0,
          freesVolume,
        })),
  );

/** The names that a side accepts, for help texts and errors. */
export const scaleChoices = (side: Side): string =>
  `${sideScales(side, [1])
    .map((scale) => nameOf(side, scale).replace(':1', `:${scale.structure.rank?.symbol}`))
    .join(', ')} or ${AUTO_SCALE}`;

export function findScale(side: Side, name: string): SideScale | undefined {
  const rank = Number(/:([1-9]\d*)$/.exec(name)?.[1] ?? 1);
  return sideScales(side, [rank]).find((scale) => nameOf(side, scale) === name);
}

/** Throws unless `name` is a structure that a side of `order` lines can have. */
export function readScale(side: Side, name: string, order = Infinity): SideScale {
  const scale = findScale(side, name);
  const line = LINES[side];
  if (!scale) throw new UserError(`"${name}" is not a ${line} scale. Choose from ${scaleChoices(side)}.`);
  if (scale.rank < order) return scale;
  const advice =
    order > 1 ? `Ask for at most ${scale.structure.code}:${order - 1}.` : `Leave the ${line} scale free.`;
  throw new UserError(
    `The ${line} scale ${name} needs more than ${scale.rank} ${line}${scale.rank > 1 ? 's' : ''}, and these matrices have ${order}. ${advice}`,
  );
}

export interface Constraints {
  row: SideScale;
  column: SideScale;
  /** Whether |Ψ ⊗ Σ| is the same in every component. */
  equalVolume: boolean;
}

export function readScales({ rowScale, columnScale }: Scales, rows: number, cols: number): Constraints {
  const row = readScale('rowScale', rowScale, rows);
  const column = readScale('columnScale', columnScale, cols);
  return { row, column, equalVolume: !row.freesVolume && !column.freesVolume };
}

export const sameScales = (a: Scales, b: Scales): boolean => SIDES.every((side) => a[side] === b[side]);

/** The free parameters of all the Σ and Ψ of a mixture. */
export function scaleParameters(scales: Scales, rows: number, cols: number, components: number): number {
  const { row, column, equalVolume } = readScales(scales, rows, cols);
  const volumes = equalVolume ? 1 : components;
  return (
    volumes +
    row.structure.parameters(rows, components, row.rank) +
    column.structure.parameters(cols, components, column.rank)
  );
}
