import type { z } from 'zod';
import { UserError } from '../model/user-error';
import { VALUE_NAMES } from './value-names';
import { counted, number } from './wording';

const KINDS: Record<string, string> = {
  array: 'a list',
  boolean: 'true or false',
  int: 'a whole number',
  number: 'a number',
  string: 'text',
  tuple: 'a list',
};

const bound = (value: number | bigint): string =>
  Number.isInteger(value) ? number(Number(value)) : String(value);

function lengthText(origin: string, length: number | bigint): string {
  return origin === 'string'
    ? counted(Number(length), 'character')
    : counted(Number(length), 'entry', 'entries');
}

const isNumeric = (origin: string): boolean => origin === 'number' || origin === 'int';

/** What follows the value's name. Zod's own words are for programmers, as in "Too big: expected number to be <1". */
function complaintOf(issue: z.core.$ZodIssue): string {
  switch (issue.code) {
    case 'too_big':
      return isNumeric(issue.origin)
        ? `must be ${issue.inclusive ? 'at most' : 'less than'} ${bound(issue.maximum)}`
        : `must have at most ${lengthText(issue.origin, issue.maximum)}`;
    case 'too_small':
      if (isNumeric(issue.origin))
        return `must be ${issue.inclusive ? 'at least' : 'more than'} ${bound(issue.minimum)}`;
      return issue.minimum === 1
        ? 'must not be empty'
        : `must have at least ${lengthText(issue.origin, issue.minimum)}`;
    case 'invalid_type':
      return `must be ${KINDS[issue.expected] ?? 'an object'}`;
    case 'invalid_value':
      return `must be ${issue.values.length > 1 ? 'one of ' : ''}${issue.values.join(', ')}`;
    case 'custom':
      return issue.message.startsWith('Invalid') ? 'is not valid' : issue.message;
    default:
      return 'is not valid';
  }
}

/** The value as the schema reads it. It is for files and programs, so a failure spells the wrong part as they do. */
export function validate<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  subject: string,
): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  throw new UserError(partText(result.error.issues[0], subject));
}

function partText(issue: z.core.$ZodIssue, subject: string): string {
  const part = issue.path.length > 0 ? `"${issue.path.join('.')}"` : 'it';
  return `${subject}: ${part} ${complaintOf(issue)}.`;
}

/** A person chose a value that cannot be used. A host that has its own name for it can word it again. */
export class BadChoice extends UserError {
  constructor(
    name: string,
    /** The keys that lead to the value. */
    readonly keys: string[],
    readonly complaint: string,
  ) {
    super(`${name} ${complaint}.`);
  }
}

/** The same for a request, whose values a person may have typed, and knows by other words. */
export function validateChoices<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const keys = issue.path.map(String);
  const known = keys.find((key) => Object.hasOwn(VALUE_NAMES, key));
  if (known) throw new BadChoice(VALUE_NAMES[known], keys, complaintOf(issue));
  // Only a program can get the others wrong.
  throw new UserError(partText(issue, 'That request is not valid'));
}
