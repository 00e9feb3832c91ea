/** The items that count against a limit on their weight. */
export class Load {
  size = 0;
  private weight = 0;

  constructor(private readonly maxWeight: number) {}

  /** Any item fits an empty load, or one above the limit would never move. */
  fits(weight: number): boolean {
    return this.size === 0 || this.weight + weight <= this.maxWeight;
  }

  get full(): boolean {
    return this.weight >= this.maxWeight;
  }

  get overfull(): boolean {
    return this.size > 1 && this.weight > this.maxWeight;
  }

  add(weight: number): void {
    this.size++;
    this.weight += weight;
  }

  remove(weight: number): void {
    // Fractions would otherwise leave their rounding errors behind.
    this.weight = --this.size === 0 ? 0 : this.weight - weight;
  }

  clear(): void {
    this.size = this.weight = 0;
  }
}
