// A folder as a table of the labels that its images carry: keywords in XMP, or a class in a `.cls` file.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inflateSync } from 'node:zlib';
import { readRange } from '../../containers/read-range';
import { hasImageName } from '../../file-names';
import { textOf } from '../../text';
import { walk } from '../../walk';
import { type Reading, readingOfRecords } from './format';
import { elementsNamed, parseXml } from './xml';

/** Every format keeps its XMP near one end of the file. */
const END_BYTES = 2 ** 19;
const PNG_KEYWORD = 'XML:com.adobe.xmp\0';

function packetIn(bytes: Buffer): string | undefined {
  const start = bytes.indexOf('<rdf:RDF');
  const end = bytes.lastIndexOf('</rdf:RDF>');
  if (start >= 0 && end > start)
    return bytes.toString('utf8', start, bytes.indexOf('</rdf:RDF>', start) + '</rdf:RDF>'.length);
  const chunk = bytes.indexOf(PNG_KEYWORD);
  if (chunk < 0) return undefined;
  // PNG may deflate it, after one byte in a zTXt chunk, and after four in an iTXt one that names no language.
  const packed = chunk + PNG_KEYWORD.length + (bytes.toString('latin1', chunk - 4, chunk) === 'zTXt' ? 1 : 4);
  return packetIn(inflateSync(bytes.subarray(packed), { maxOutputLength: 1e7 }));
}

/** Lightroom and digiKam list a keyword's parents too, as in Animals|Fox. Only the fox is meant. */
function keywordsIn(packet = ''): string[] {
  const xmp = parseXml(packet);
  const listed = (name: string): string[] =>
    elementsNamed(elementsNamed(xmp, name), 'rdf:li').flatMap(
      (each) => String(elementsNamed(each, '#text')[0] ?? each) || [],
    );
  const trails = [
    ...listed('lr:hierarchicalSubject').map((trail) => trail.split('|')),
    ...listed('digiKam:TagsList').map((trail) => trail.split('/')),
  ];
  const parents = new Set(trails.flatMap((trail) => trail.slice(0, -1)));
  // darktable keeps its own notes as keywords, as in darktable|format|jpg.
  const isNote = ([first]: string[]): boolean => first === 'darktable';
  const notes = new Set(trails.filter(isNote).flat());
  const subjects = listed('dc:subject').filter((each) => !notes.has(each) && !isNote(each.split('|')));
  const given = trails.filter((trail) => !isNote(trail)).flat();
  return [...new Set([...subjects, ...given])].filter((keyword) => !parents.has(keyword));
}

/** A file beside the image wins, because it is where the programs that leave an image untouched save their changes. */
export function labelsCarriedBy(file: string, bytes: number): string[] {
  const stem = file.replace(/\.[^.]+$/, '');
  const beside = [`${file}.xmp`, `${file}.XMP`, `${stem}.xmp`, `${stem}.XMP`, `${stem}.cls`].find((each) =>
    existsSync(each),
  );
  try {
    if (beside) {
      const text = textOf(readFileSync(beside));
      return beside.endsWith('.cls') ? [text.trim()] : keywordsIn(text);
    }
    return keywordsIn(
      packetIn(readRange(file, 0, Math.min(bytes, END_BYTES))) ??
        (bytes > END_BYTES ? packetIn(readRange(file, bytes - END_BYTES, END_BYTES)) : undefined),
    );
  } catch {
    // Metadata that cannot be read says nothing.
    return [];
  }
}

export async function folderReading(folder: string): Promise<Reading> {
  const records = [];
  for await (const found of walk(folder, new AbortController().signal)) {
    if ('reason' in found || found.entry || !hasImageName(found.below)) continue;
    const path = join(folder, found.below);
    const keywords = labelsCarriedBy(path, found.bytes);
    if (keywords.length > 0) records.push({ path, keywords });
  }
  if (records.length === 0)
    throw new Error('it is a folder, and none of its images has keywords; give the table itself');
  return readingOfRecords(records);
}
