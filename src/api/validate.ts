import type { z } from 'zod';
import { UserError } from '../model/user-error';

/** Zod words a bound for programmers, as in "Too big: expected number to be <1". */
function complaintOf(issue: z.core.$ZodIssue): string {
  if (issue.code === 'too_big' && issue.origin === 'number')
    return ` must be ${issue.inclusive ? 'at most' : 'less than'} ${issue.maximum}`;
  if (issue.code === 'too_small' && issue.origin === 'number')
    return ` must be ${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}`;
  return `: ${issue.message[0].toLowerCase()}${issue.message.slice(1)}`;
}

/** The value as the schema reads it, or one sentence on the first thing wrong with it. */
export function validate<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  subject: string,
): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw new UserError(`${[subject, issue.path.join('.')].filter(Boolean).join(': ')}${complaintOf(issue)}.`);
}
