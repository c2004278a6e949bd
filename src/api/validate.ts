import type { z } from 'zod';
import { UserError } from '../model/user-error';

/** The value as the schema reads it, or one sentence on the first thing wrong with it. */
export function validate<Schema extends z.ZodType>(schema: Schema, value: unknown, subject: string): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new UserError(
    `${subject}: ${path.length > 0 ? `${path.join('.')}: ` : ''}${message[0].toLowerCase()}${message.slice(1)}.`,
  );
}
