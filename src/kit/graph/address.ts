import { ProtocolViolationError } from '../../protocol/errors.js';
import { nodeOf, nodesAbove, partsOf, stagesOf, titleOf, type StageNode } from './graph.js';

const addressed = new WeakSet<Error>();

/** The engine's messages begin with the operator's name. */
export const isRaisedBy = (error: unknown, name: string): boolean =>
  error instanceof Error && String(error.message).startsWith(`${name}: `);

/** Adds its stage's address to an error that the engine has raised there. Any other error is left as it is. */
export function address(error: unknown, name: string, node: StageNode, identity: object = node): void {
  if (!(error instanceof Error) || addressed.has(error)) return;
  // Only the first stage that an error comes to can have raised it.
  addressed.add(error);
  if (!(error instanceof ProtocolViolationError) && !isRaisedBy(error, name)) return;
  const places = placesOf(node, identity);
  // A source's name says as much.
  if (places.every((place) => place === `stage 1 (${name})`) && places.length < 2) return;
  const { message, stack } = error;
  const longer = `${message} At ${places.join(', inside ')}.`;
  Reflect.set(error, 'message', longer);
  Reflect.set(
    error,
    'stack',
    stack?.replace(message, () => longer),
  );
}

/** The stage that a part belongs to, and then each stage whose inner stream that lies in. */
function placesOf(node: StageNode, identity: object): string[] {
  const places: string[] = [];
  for (let at: StageNode | undefined = node; at !== undefined && places.length < 4;) {
    const path = nodesAbove({ upstream: at }, false);
    let below = nodeOf(at.downstream.owner ?? at.downstream);
    for (; below !== undefined && !path.at(-1)!.downstream.inner;) {
      path.push(below);
      below = nodeOf(below.downstream.owner ?? below.downstream);
    }
    const stages = stagesOf(path.flatMap(partsOf));
    const index = stages.findIndex((stage) => stage.some((part) => part.identity === identity));
    // A stage's own inner streams, such as the bytes of a reader or a writer, are not the user's.
    const isOwn =
      below !== undefined &&
      (below.upstreams?.inners === undefined || (stages[index]?.[0].name === below.parts()[0].name && index === 0));
    if (index >= 0 && !isOwn) places.push(titleOf(stages[index], index));
    identity = (at = below)!;
  }
  return places;
}
