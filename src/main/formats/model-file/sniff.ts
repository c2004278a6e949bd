import { MODEL_FORMAT } from './model-file';

/** A model says what it is at its very start. */
export const MODEL_HEAD_BYTES = 4096;

const FORMAT_FIELD = new RegExp(`^\\W*\\{.*"format"\\s*:\\s*"${MODEL_FORMAT}"`, 's');

/** By its first bytes alone, so a damaged model or a newer one is still told from a table. */
export const seemsModel = (bytes: Buffer): boolean =>
  FORMAT_FIELD.test(bytes.toString('utf8', 0, MODEL_HEAD_BYTES));
