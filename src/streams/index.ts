// The fluent types name each other in their method bodies. All such imports go through this file, which loads
// every class after the one that it extends; a file of this folder is imported directly only by its subclass.
export { Flowable } from './flowable/flowable.js';
export { GroupedFlowable } from './grouped-flowable.js';
export { BiFlowable } from './bi-flowable/bi-flowable.js';
export { ConnectableFlowable } from './connectable-flowable.js';
export { Single } from './single.js';
export { Maybe } from './maybe.js';
export { Completable } from './completable.js';
export * from './hot/processors.js';
export * from './hot/relays.js';
export * from './hot/subjects.js';
