// Winograd's minimal filtering (Lavin and Gray, 2016): three neighbouring responses of a filter of six taps from eight
// products, in place of eighteen. The inputs and the taps are each mixed into eight values, which are multiplied in pairs.
// Response r is then the sum of the products, each times its point to the power r. The last product goes to the last response.
import { range } from './arrays';

export const TAPS = 6;
export const RESPONSES = 3;
export const POINTS = TAPS + RESPONSES - 1;

/** The last point is at infinity. These keep the rounding small, and the kernel that adds up the products knows their order. */
const FINITE_POINTS = [0, 1, -1, 2, -2, 0.5, -0.5];

/** The coefficients of the product of (x − root), from the lowest power up. */
const polynomialWith = (roots: number[]): number[] =>
  roots.reduce(
    (product, root) => product.map((coefficient, power) => (product[power - 1] ?? 0) - root * coefficient),
    range(POINTS).map((power) => Number(power === 0)),
  );

const othersThan = (point: number): number[] => FINITE_POINTS.filter((other) => other !== point);

/** Points × inputs. Every entry is a multiple of a quarter, so pixels are mixed without rounding. */
export const INPUT_MIX: number[][] = [...FINITE_POINTS.map(othersThan), FINITE_POINTS].map(polynomialWith);

/** Points × taps. */
export const TAP_MIX: number[][] = [
  ...FINITE_POINTS.map((point) => {
    const divisor = othersThan(point).reduce((product, other) => product * (point - other), 1);
    return range(TAPS).map((tap) => point ** tap / divisor);
  }),
  range(TAPS).map((tap) => Number(tap === TAPS - 1)),
];
