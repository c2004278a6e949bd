import { naturalOrder } from '../../api/class-names';

/** A field's different values, lowest first. Numbers go by size, which natural order gets wrong for signs and decimals. */
export function distinctInOrder(values: (string | null)[]): string[] {
  const distinct = [...new Set(values)].filter((value) => value !== null);
  const areNumbers = distinct.every((value) => Number.isFinite(Number(value)));
  return distinct.sort(areNumbers ? (a, b) => Number(a) - Number(b) : naturalOrder);
}
