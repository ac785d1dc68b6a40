/** Whole numbers from 0, in sets that can be merged. */
export class UnionFind {
  private readonly parents: Uint32Array;

  constructor(size: number) {
    this.parents = Uint32Array.from({ length: size }, (_, member) => member);
  }

  /** The member that stands for the set of this one. */
  find(member: number): number {
    const { parents } = this;
    while (parents[member] !== member) member = parents[member] = parents[parents[member]];
    return member;
  }

  /** Puts the set of `other` into that of `member`. False if they were one already. */
  union(member: number, other: number): boolean {
    const [root, otherRoot] = [this.find(member), this.find(other)];
    this.parents[otherRoot] = root;
    return root !== otherRoot;
  }
}
