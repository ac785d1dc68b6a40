/** Names an unnamed column after its position, as in `field_3`, and numbers duplicate names, as in `name_2`. */
export function distinctNames(given: readonly string[]): string[] {
  const names = given.map((name, index) => name.trim().replace(/\s+/g, " ") || `field_${index + 1}`);
  const taken = new Set(names);
  const counts = new Map<string, number>();
  return names.map((name) => {
    let count = (counts.get(name) ?? 0) + 1;
    while (count > 1 && taken.has(`${name}_${count}`)) count++;
    counts.set(name, count);
    return count === 1 ? name : `${name}_${count}`;
  });
}
