export const number = (value: number): string => value.toLocaleString('en-GB');

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${number(count)} ${count === 1 ? one : many}`;

export const percent = (share: number, digits = 1): string => `${(100 * share).toFixed(digits)}%`;

/** A dash stands for a share that does not exist. */
export const percentOrDash = (share: number | null | undefined, digits = 1): string =>
  share === null || share === undefined ? '–' : percent(share, digits);

export function timeLeft(seconds: number): string {
  if (seconds < 50) return 'under a minute left';
  const minutes = Math.round(seconds / 60);
  return `about ${minutes < 100 ? counted(minutes, 'minute') : counted(Math.round(minutes / 60), 'hour')} left`;
}
