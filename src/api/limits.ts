/** What Skewmix refuses to go past. docs/formats.md lists the same figures. */
export const LIMITS = {
  pixelsPerImage: 250e6,
  /** A tiled TIFF is read a part at a time. */
  pixelsPerTiledImage: 1e9,
  /** Decoders hold whole rows, many at a time. */
  imageSide: 500_000,
  fileBytes: 1e9,
  framesPerVideo: 100_000,
  archiveBytes: 50e9,
  /** With folders and system files, which never become items. */
  archiveEntries: 3_000_000,
  archiveDepth: 3,
  /** What is unpacked to temporary files, over the archive's own size. */
  archiveRatio: 200,
  tableBytes: 100e6,
  /** A million rows of ten probabilities, written in full. */
  predictionTableBytes: 250e6,
  tableColumns: 5000,
  /** A workbook's XML is several times longer than the same table as text. */
  unpackedTableBytes: 300e6,
  /** A project of a million must still have room for the next batches. */
  items: 1_100_000,
  regions: 250_000,
  classes: 1000,
  questions: 200,
  classNameLength: 200,
  bands: 1024,
  matrixSide: 1024,
  matrixValues: 65_536,
  /** Items × rows × columns in one fit. */
  fitValues: 200e6,
  /** Items × groups in one run. */
  probabilities: 100e6,
  modelBytes: 400e6,
} as const;
