import { useEffect, useState } from 'react';

const PAUSE_MILLISECONDS = 150;

/** The value, once it has stopped changing. For a request that should not follow every step of a slider, or every key. */
export function useSettled<Value>(value: Value): Value {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), PAUSE_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}
