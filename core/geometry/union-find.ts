/** A union-find (disjoint-set) structure over the integers from 0 to `size - 1`, with path halving. */
export class UnionFind {
  private readonly parents: Uint32Array;

  constructor(size: number) {
    this.parents = Uint32Array.from({ length: size }, (_, member) => member);
  }

  /** Returns the representative of the set that holds `member`. */
  find(member: number): number {
    const { parents } = this;
    while (parents[member] !== member) member = parents[member] = parents[parents[member]];
    return member;
  }

  /** Merges the set of `other` into the set of `member`. Returns false if they were in the same set already. */
  union(member: number, other: number): boolean {
    const [root, otherRoot] = [this.find(member), this.find(other)];
    this.parents[otherRoot] = root;
    return root !== otherRoot;
  }
}
