// The parts from which each area's requests are written.
import { z } from 'zod';
import { LIMITS } from './limits';

export const id = z.number().int().positive();
export const index = z.number().int().nonnegative();
export const ids = z.array(id).max(LIMITS.items);
export const path = z.string().min(1).max(32_767);
export const name = z.string().max(10_000);
export const run = id.nullable().default(null);
export const jobs = id.max(64).optional();
export const nothing = z.object({});

export const request = <Input extends z.ZodType, Reply>(
  input: Input,
  _reply: Reply,
): { input: Input; reply?: Reply } => ({
  input,
});
/** Only its type is used. */
export const reply = <Reply = null>(): Reply => null as Reply;
