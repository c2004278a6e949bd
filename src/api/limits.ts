/** What Skewmix refuses to go past. docs/formats.md lists the same figures. */
export const LIMITS = {
  pixelsPerImage: 250e6,
  fileBytes: 1e9,
  archiveBytes: 50e9,
  tableBytes: 100e6,
  items: 1_000_000,
  classes: 1000,
  classNameLength: 200,
  matrixSide: 1024,
  matrixValues: 65_536,
  /** Items × rows × columns in one fit. */
  fitValues: 200e6,
  modelBytes: 400e6,
} as const;
