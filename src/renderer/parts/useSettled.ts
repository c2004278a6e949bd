import { useEffect, useState } from 'react';

const PAUSE_MILLISECONDS = 150;

/** The value, once it has stopped changing. For a request that should not follow every step of a slider, or every key. */
export function useSettled<Value>(value: Value, pause = PAUSE_MILLISECONDS): Value {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), pause);
    return () => clearTimeout(timer);
  }, [value, pause]);
  return settled;
}
