import { Load } from '../collections/load.js';
import { Queue } from '../collections/queue.js';
import type { Outlet } from './outlet.js';
import type { Scale } from './weight.js';

/** The weight of what an outlet holds beyond demand. That is always the newest of the items pushed. */
export class WeighedBacklog<T> {
  private readonly weights = new Queue<number>();
  private readonly load: Load;

  constructor(
    private readonly out: Outlet<T>,
    readonly scale: Scale<T>,
  ) {
    this.load = new Load(scale.maxWeight);
  }

  fits(weight: number): boolean {
    return this.current().fits(weight);
  }

  get overfull(): boolean {
    return this.current().overfull;
  }

  /** Notes the weight of the item that is about to be pushed. */
  add(weight: number): void {
    this.current().add(weight);
    this.weights.push(weight);
  }

  private current(): Load {
    while (this.weights.size > Math.max(0, this.out.backlog)) this.load.remove(this.weights.shift());
    return this.load;
  }
}
