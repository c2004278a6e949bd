// What the values of masks mean. It is decided once for all the masks of a kind, since any one of them may mislead.
import { dirname } from 'node:path';
import { bestBy, groupBy, range, sum } from '../../../../model/numeric/arrays';
import type { ClassList } from '../../../reading/annotations/class-lists';
import type { Annotation } from '../../../reading/annotations/format';
import type { Assumptions } from '../../../reading/assumptions';
import type { Mask } from '../../../reading/decode/masks';

export interface MaskFile {
  file: string;
  mask: Mask;
  list?: ClassList;
}

export const isNamedForObjects = (file: string): boolean =>
  /(object|instance|_inst)s?([_ -]?masks?)?$/i.test(dirname(file)) ||
  /(cp_masks|identities|instances?(ids)?)\.\w+$/i.test(file);
const isNamedForClasses = (file: string): boolean =>
  /(class|semantic)$/i.test(dirname(file)) || /(simple ?segmentation|predictions)\.\w+$/i.test(file);

const hexOf = (colour: number): string => `#${colour.toString(16).padStart(6, '0')}`;

/** The colour that Pascal VOC, and the tools that follow it, give to a number. */
function vocColour(index: number): string {
  const channel = (first: number): number =>
    sum(range(3).map((bit) => ((index >> (3 * bit + first)) & 1) << (7 - bit)));
  return hexOf((channel(0) << 16) | (channel(1) << 8) | channel(2));
}
const VOC_NUMBERS = new Map(range(256).map((index) => [vocColour(index), String(index)]));

/** A nonzero value is the background where it has this share of the masks' edges: against zero, and where there is no zero. */
const BACKGROUND_EDGE = { againstZero: 0.9, alone: 0.5 };
/** Among numbers below this, the greatest that the file can hold is a mark, and no class. */
const SMALL_NUMBER = 64;
/** No palette of classes is likely to have more colours, and no picture so few numbered objects that are always the same. */
const MOST_CLASSES = { colours: 12, numbers: 5 };

function backgroundOf(
  edges: [string, number][],
  values: string[],
  zero: string,
  assumptions: Assumptions,
): string {
  const totals = [...groupBy(edges, ([value]) => value)].map(([value, own]) => ({
    value,
    pixels: sum(own.map(([, pixels]) => pixels)),
  }));
  const { value, pixels } = bestBy(totals, (each) => each.pixels);
  const share = pixels / sum(totals.map((each) => each.pixels));
  const hasZero = values.includes(zero);
  if (value === zero || share <= BACKGROUND_EDGE.alone) return zero;
  const options: [string, string][] = [
    [value, `take ${value} as the background`],
    [zero, hasZero ? `take ${zero} as the background` : 'take no value as the background'],
  ];
  if (hasZero && share <= BACKGROUND_EDGE.againstZero) options.reverse();
  return assumptions.decide(
    'mask-background',
    `The value ${value} runs round the edges of the masks.`,
    options,
  );
}

function rimOf(values: string[], assumptions: Assumptions): string | undefined {
  const rim = values.find((value) => ['#e0e0c0', '255', '65535', '-1'].includes(value));
  const others = values.filter((value) => value !== rim);
  if (
    !rim ||
    (!rim.startsWith('#') && (others.length === 0 || others.some((each) => Number(each) >= SMALL_NUMBER)))
  )
    return undefined;
  const reason = `The value ${rim} usually marks a rim round each object, or a part to ignore.`;
  const options = { skip: 'leave it out', read: 'read it like any other' };
  return assumptions.decide('mask-rim', reason, options) === 'skip' ? rim : undefined;
}

/** `masks` holds the value of each patch of each mask. */
function seemNumbered(masks: string[][]): boolean {
  const values = [...new Set(masks.flat())].sort((a, b) => Number(a) - Number(b));
  const own = masks.map((each) => new Set(each));
  const pairs = sum(own.map(({ size }) => size));
  // An object is seldom in two pieces, and a class often is.
  const wholeShare = pairs / masks.flat().length;
  if (values.length > MOST_CLASSES.colours) return wholeShare > 0.5;
  if (wholeShare <= 0.8 || values[0].startsWith('#')) return false;
  // Objects are numbered from the first number on, in each mask or through them all.
  const gapped = own.filter((each) => values.slice(0, each.size).some((value) => !each.has(value)));
  return values.length > MOST_CLASSES.numbers || pairs === values.length || gapped.length < masks.length / 4;
}

export interface MaskMeaning {
  annotationsOf(file: MaskFile): Annotation[];
  /** For each box that was asked about. Undefined is none. */
  classesOf(file: MaskFile): (string | undefined)[];
}

/** With `areObjects`, it is known that each value is one object. */
export function maskMeaning(files: MaskFile[], assumptions: Assumptions, areObjects: boolean): MaskMeaning {
  const areColours = files.some(({ mask }) => mask.isColour);
  const spell = ({ isColour }: Mask, value: number): string =>
    areColours ? hexOf(isColour ? value : value * 0x010101) : String(value);
  const nameOf = (value: string, list?: ClassList): string | undefined =>
    list?.names.get(value) ?? list?.names.get(VOC_NUMBERS.get(value) ?? '');
  const zero = areColours ? hexOf(0) : '0';
  const outlined = files.map(({ mask }) =>
    mask.patches.filter(({ outline }) => outline).map(({ value }) => spell(mask, value)),
  );
  const values = [...new Set(outlined.flat())];
  const edges = files.flatMap(({ mask }) =>
    mask.edges.map(([value, pixels]): [string, number] => [spell(mask, value), pixels]),
  );
  // Masks that only label tiles have no patches, and every value of theirs but zero is a class.
  const background = values.length > 0 ? backgroundOf(edges, values, zero, assumptions) : zero;
  const rim = rimOf(
    values.filter((value) => value !== background),
    assumptions,
  );
  const things = outlined.map((own) => own.filter((value) => value !== background && value !== rim));
  const kinds = [...new Set(things.flat())];
  const areListed = kinds.every((value) => files.some(({ list }) => nameOf(value, list)));

  function decideNumbered(): boolean {
    if (areObjects) return true;
    if (kinds.length < 2) return false;
    const isLikely =
      files.every(({ file }) => isNamedForObjects(file)) ||
      (!areListed && !files.every(({ file }) => isNamedForClasses(file)) && seemNumbered(things));
    const options: [string, string][] = [
      ['objects', 'take each value as one object'],
      ['classes', 'take each value as a class'],
    ];
    const reason = `The masks have ${kinds.length} values.`;
    return assumptions.decide('mask-values', reason, isLikely ? options : options.reverse()) === 'objects';
  }
  const areNumbered = decideNumbered();
  // A lone grey or white only says where the objects are.
  const areClasses = !areNumbered && (kinds.length > 1 || areListed || areColours);

  return {
    annotationsOf: ({ mask, list }) =>
      mask.patches.flatMap(({ value: given, outline }): Annotation[] => {
        const value = spell(mask, given);
        if (value === background) return value === zero ? [] : [{ reason: 'is the background of a mask' }];
        if (value === rim) return [{ reason: 'is a rim in a mask, or a part to ignore' }];
        if (!outline) return [{ reason: 'is a speck of a few pixels in a mask' }];
        if (areNumbered) return [{ outline, group: value }];
        return [{ outline, className: areClasses ? (nameOf(value, list) ?? value) : undefined }];
      }),
    classesOf: ({ mask, list }) =>
      mask.commonest
        .map((value) => spell(mask, value))
        .map((value) => (value === zero ? undefined : (nameOf(value, list) ?? value))),
  };
}
