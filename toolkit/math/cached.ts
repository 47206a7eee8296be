/** The value of a key, which is made when first asked for. */
export function cached<K, V>(known: Map<K, V> | WeakMap<K & object, V>, key: K, make: (key: K) => V): V {
  const map = known as Map<K, V>;
  let value = map.get(key);
  if (value === undefined && !map.has(key)) map.set(key, (value = make(key)));
  return value as V;
}

/** Makes a value when it is first asked for. */
export function lazy<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}
