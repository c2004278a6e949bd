/** Enough for Node's report of an uncaught error, with its stack. */
const KEPT_CHARACTERS = 8000;

/** Drains a child's standard error. The function that it returns gives the error that the child died of, if it named one. */
export function lastErrorOf(stderr: NodeJS.ReadableStream | null): () => string | undefined {
  let tail = '';
  stderr?.on('data', (piece) => {
    tail = (tail + piece).slice(-KEPT_CHARACTERS);
  });
  return () =>
    /^\w*Error(?: \[\w+\])?: (.+)/m.exec(tail)?.[1].trim() ?? (tail.trim().split('\n').pop() || undefined);
}
