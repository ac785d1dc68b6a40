/** Calls `load` once, on first use. It suits a dynamic import, which is slow to resolve its path on every call. */
export function lazy<T>(load: () => T): () => T {
  let loaded: { readonly value: T } | undefined;
  return () => (loaded ??= { value: load() }).value;
}
