/** What R, pandas, SQL, spreadsheets and people write where there is no label. `none` is a class, as in "no defect". */
const MARKER =
  /^(NA|<NA>|[Nn]\/[Aa]|n\.a\.|nan|NaN|NAN|null|NULL|\\N|#(N\/A|NA|NULL!|VALUE!|REF!|NAME\?|DIV\/0!)|\?+|-+|[Uu]nlabell?ed|UNLABELL?ED)$/;

export const isMissingMarker = (value: string): boolean => MARKER.test(value);

/** Which of a column's values stand for no label. A class that the project already has is never one. */
export function missingMarkers(values: Set<string>, classes: Set<string>): Set<string> {
  const others = [...values].filter((value) => !MARKER.test(value) && Number(value) !== -1).map(Number);
  // −1 is a class beside 1 alone, and on a scale that goes below it.
  const isMinusOneClass =
    (others.length > 0 && others.every((value) => value === 1)) || others.some((value) => value < 0);
  const isMissing = (value: string): boolean =>
    MARKER.test(value) || (Number(value) === -1 && !isMinusOneClass);
  return new Set([...values].filter((value) => isMissing(value) && !classes.has(value)));
}
