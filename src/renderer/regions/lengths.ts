const MILLIMETRES: [unit: RegExp, millimetres: number][] = [
  [/^(|mm|millimet(re|er)s?)$/, 1],
  [/^(cm|centimet(re|er)s?)$/, 10],
  [/^(m|met(re|er)s?)$/, 1000],
  [/^([uµμ]m|microns?|micromet(re|er)s?)$/, 0.001],
  [/^(in|inch|inches|["”″])$/, 25.4],
];

/** Reads a length such as "23" or "2.3 cm". All of the text must be understood. */
export function millimetresIn(text: string): number {
  const [, digits = '', unit = ''] = /^(\d*[.,]?\d+)\s*(.*?)\.?$/.exec(text.trim().toLowerCase()) ?? [];
  if (/^[1-9]\d{0,2},\d{3}$/.test(digits))
    throw new Error(`Write “${digits}” as ${digits.replace(',', '')} or as ${digits.replace(',', '.')}.`);
  const factor = MILLIMETRES.find(([pattern]) => pattern.test(unit))?.[1] ?? 0;
  const length = factor * Number(digits.replace(',', '.'));
  if (length > 0) return length;
  throw new Error(
    `“${text}” is not a length. Give one such as 23 mm or 2.3 cm. The units are µm, mm, cm, m and in.`,
  );
}
