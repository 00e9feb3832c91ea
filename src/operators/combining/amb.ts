import { producer } from '../../kit/producer.js';
import type { Source } from '../../kit/source.js';

export function amb<T>(name: string, sources: readonly Source<T>[]): Source<T> {
  return producer<T>(name, (out) => {
    if (sources.length === 0) return out.complete();
    let links = sources.map(() => out.link<T>());
    const request = (): void => links.forEach((link) => link.requestUpTo(out.demand));
    return {
      request,
      start() {
        request();
        links.forEach((link, at) =>
          out.attach(sources[at], link, {
            next(item) {
              if (links.length > 1) {
                for (const loser of links) if (loser !== link) loser.cancel();
                links = [link];
              }
              out.push(item);
            },
          }),
        );
      },
    };
  });
}
