/** Registered, so that a stream from another copy of this package is known for what it is. */
export const TYPE = Symbol.for('millrace.type');

export type TypeName = 'Flowable' | 'Single' | 'Maybe' | 'Completable';

export const typeOf = (input: object): TypeName => (input as { [TYPE]?: TypeName })[TYPE] ?? 'Flowable';
