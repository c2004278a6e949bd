/** A stage that several others use is put in the graph a single time. Inputs with one key count as the same. */
export function once<Input, Result>(
  make: (input: Input) => Result,
  keyOf: (input: Input) => unknown = (input) => input,
): (input: Input) => Result {
  const made = new Map<unknown, Result>();
  return (input) => {
    const key = keyOf(input);
    if (!made.has(key)) made.set(key, make(input));
    return made.get(key) as Result;
  };
}
