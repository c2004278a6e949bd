export const number = (value: number): string => value.toLocaleString('en-GB');

export const counted = (count: number, one: string, many = `${one}s`): string => `${number(count)} ${count === 1 ? one : many}`;

export const percent = (share: number, digits = 1): string => `${(100 * share).toFixed(digits)}%`;

/** A dash stands for a share that does not exist. */
export const percentOrDash = (share: number | null | undefined, digits = 1): string =>
  share === null || share === undefined ? '–' : percent(share, digits);
