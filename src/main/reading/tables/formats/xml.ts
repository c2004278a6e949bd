import { XMLParser } from 'fast-xml-parser';
import { textOf } from '../../text';
import { isObject, readingOfRecords, type TableFormat } from './format';

type Element = Record<string, unknown>;

const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: '',
  parseTagValue: false,
  htmlEntities: true,
});

export function parseXml(text: string): Element {
  try {
    return parser.parse(text);
  } catch {
    throw new Error('it is not valid XML');
  }
}

/** Every element or attribute of this name, at any depth. */
export function elementsNamed(within: unknown, name: string): unknown[] {
  if (typeof within !== 'object' || within === null) return [];
  return Object.entries(within).flatMap(([key, value]) =>
    key === name ? value : elementsNamed(value, name),
  );
}

function cvat({ annotations }: Element): Element[] {
  return elementsNamed(annotations, 'image')
    .filter(isObject)
    .map(({ name, tag, box, polygon, points, mask, ellipse }) => {
      const marks = (tag ? [tag] : [box, polygon, points, mask, ellipse]).flat().filter(isObject);
      const peoples = marks.filter(({ source }) => source !== 'auto');
      const [kept, source] = peoples.length > 0 ? [peoples, ''] : [marks, 'machine'];
      return { path: name, label: kept.map(({ label }) => label), source };
    });
}

const voc = ({ annotation }: Element): Element[] =>
  isObject(annotation) && annotation.filename
    ? [
        {
          path: annotation.filename,
          label: [annotation.object]
            .flat()
            .filter(isObject)
            .map(({ name }) => name),
        },
      ]
    : [];

/** CVAT's export for images, and one file of Pascal VOC. */
export const xml: TableFormat = {
  recognises: (bytes) =>
    /^<(\?xml|annotations?>)/.test(bytes.toString('latin1', 0, 100).replace(/[^!-~]/g, '')),
  async read(bytes, _file, assumptions) {
    const document = parseXml(textOf(bytes, assumptions));
    const records = [...cvat(document), ...voc(document)];
    if (records.length === 0)
      throw new Error(
        'it is XML of a kind that Skewmix does not read; export it as CSV, or as "CVAT for images"',
      );
    return [readingOfRecords(records)];
  },
};
