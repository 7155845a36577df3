/** A store that computes a value once for each key, and forgets all but the `capacity` that were used last. */
export function recentValues<Value>(capacity: number): (key: string, compute: () => Value) => Value {
  const values = new Map<string, Value>();
  return (key, compute) => {
    const value = values.get(key) ?? compute();
    values.delete(key);
    values.set(key, value);
    const [oldest] = values.keys();
    if (values.size > capacity) values.delete(oldest);
    return value;
  };
}
