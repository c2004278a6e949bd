// The numbers and lists in a table of predictions, as programs and spreadsheets write them.
import { LIST_SEPARATOR } from '../formats/format';

/** PyTorch and NumPy print a number inside the name of its type. */
const unwrapped = (cell: string): string => cell.replace(/(?:tensor|array|np\.\w+)\(([^()]*)\)/g, '$1');

/** NaN for anything else. The logarithm of zero is a number here. */
export function numberIn(cell = ''): number {
  const plain = cell === '' ? Number.NaN : Number(cell);
  if (Number.isFinite(plain)) return plain;
  const text = unwrapped(cell).replace(/\s*%$/, '').replace('−', '-').replace(',', '.');
  if (/^-inf(inity)?$/i.test(text)) return Number.NEGATIVE_INFINITY;
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : Number.NaN;
}

/** The values of a list from JSON or Parquet, or of one that Python printed. Any other cell is a list of one. */
export function listIn(cell = ''): string[] {
  if (cell.includes(LIST_SEPARATOR)) return cell.split(LIST_SEPARATOR);
  const text = cell.endsWith(')') || cell.endsWith(']') ? unwrapped(cell) : cell;
  if (!text.startsWith('[') || !text.endsWith(']')) return text === '' ? [] : [text];
  return Array.from(
    text.slice(1, -1).matchAll(/'([^']*)'|"([^"]*)"|[^\s,]+/g),
    ([bare, single, double]) => single ?? double ?? bare,
  );
}
