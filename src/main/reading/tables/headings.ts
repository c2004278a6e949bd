// What the heading of a column says about it. Each pattern is matched against a heading's words, in lower case.

const wordsOf = (heading: string): string =>
  heading
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .replace(/[\s_.:#-]+/g, ' ')
    .trim();

export const headed =
  (pattern: RegExp) =>
  (heading: string | undefined): boolean =>
    pattern.test(wordsOf(heading ?? ''));

export const namesFiles = headed(
  /^((image|img|photo|picture|file)s? ?(path|file|name|file ?name|id|url)?|(relative|full)? ?path|fname)$/,
);
export const namesIdentifiers = headed(
  /(^| )(name|uu?id|id|ids|key|no|nr|number|guid|hash|md5|sha\d*)$|^(study|patient|sample|object)id$/,
);
/** What pandas, R and spreadsheets call the row's own number. */
export const namesRowNumbers = headed(
  /^(|index|idx|row ?(number|num|no|id|names?)?|line|unnamed ?\d*|level 0|index level 0|x)$/,
);
export const namesLabels = headed(/^labels?$/);
export const namesClasses = headed(
  /(^| )((class|label|category) ?(name|id|index|idx|label)?|labels|classes|classification|(ground ?)?truth|target|tags?|keywords|choices?)$|^(type|group|annotation|y)$/,
);
/** Never a class: remarks, times, geometry, scores, and how the data were split. */
export const namesAsides = headed(
  /^(notes?|comments?|remarks?|description|caption|date|time(stamp)?|(created|updated|captured|modified)( at| on| by)?|date .*|lead time|annotator|(image |img |bbox |roi )?(width|height|[xy] ?(min|max|\d))|[wh]|area|file ?size|bytes|(.* )?(conf|confidence|score|prob|probability|failure|error)|p .*|split|subset|fold|usage|.*url|licen[cs]e)$/,
);
/** Where an image came from. It is taken for a class only when nothing else could be. */
export const namesCircumstances = headed(
  /^(site|camera|source|author|photographer|labell?er|reviewer|user|patient|batch|day|year|age|sex|gender)$/,
);

export const namesFolders = headed(
  /^((root|relative|sub|parent|image|img|file|source|full) ?)?(folder|dir|directory|path)( ?(name|path))?$|^dirname$|^(image )?path ?name .+$/,
);
/** Often the name of one of the folders above a file. */
export const namesPlaces = headed(
  /^(site|station|location|camera|cam|trap|deployment|card|plot|transect|plate|well|session|visit|batch|patient|subject)( ?(id|name|no|number))?$/,
);
export const namesSplits = headed(/^(split|subset|set|fold|usage)$/);
export const namesDates = headed(
  /(^| )(date|datum|fecha|day|datetime|timestamp|taken|captured|collected)( |$)/,
);
/** A table that has these has a row for each thing in an image. */
export const namesParts = headed(
  /(^| )([xy] ?(min|max|[12]|cent(er|re))|bbox|box|(observation|annotation|object) id)( |$)|^[xy]$/,
);

const subjectOf = (name: string): string =>
  wordsOf(name)
    .replace(/(?<=\S) ?id$| (no|nr|number|code|name)$/, '')
    .replaceAll(' ', '');

/** `Patient ID` names the field `patient`, and the other way round. */
export const namesField = (heading: string | undefined, field: string): boolean =>
  Boolean(heading) && subjectOf(heading as string) === subjectOf(field);

export const isKnownHeading = (cell: string): boolean =>
  namesFiles(cell) || namesLabels(cell) || namesClasses(cell) || /^(name|id)$/i.test(cell);

export const isNumber = (cell = ''): boolean => /^[+-]?\d+(\.\d*)?(e[+-]?\d+)?$/i.test(cell);

/** Whether the cells go up by one from row to row. */
export const isCounter = (cells: string[]): boolean =>
  cells.length > 1 && cells.every((cell, i) => isNumber(cell) && Number(cell) - i === Number(cells[0]));

export const columnName = (header: string[], column: number): string =>
  header[column] || `column ${column + 1}`;

/** For a message: `"a" or "b"`. */
export function alternatives(names: string[]): string {
  const most = 6;
  return (
    names
      .slice(0, most)
      .map((name) => `"${name}"`)
      .join(' or ') + (names.length > most ? ` or ${names.length - most} more` : '')
  );
}

/** The column that the user means by a heading, or by a number from 1. −1 if there is none. */
export function columnCalled(name: string, header: string[], width: number): number {
  const wanted = name.trim().normalize('NFC');
  const place = Number(/^(?:column )?(\d+)$/i.exec(wanted)?.[1]);
  const found = [
    header.indexOf(wanted),
    header.findIndex((cell) => cell.toLowerCase() === wanted.toLowerCase()),
  ];
  return [...found, place <= width ? place - 1 : -1].find((column) => column >= 0) ?? -1;
}
