// The first byte of a key or of one of its parts. Keys of different types sort in this order.

/** Ends an array, and a string inside one. */
export const END = 0;
export const FALSE = 1;
export const TRUE = 2;
/** A number or a bigint: the nearest float, and then one of the three marks below. */
export const NUMERIC = 3;
/** The time as a float, and the nanoseconds past it. */
export const DATE = 4;
export const TEXT = 5;
export const ARRAY = 6;
export const NULL = 7;
export const UNDEFINED = 8;

export const BIGINT_BELOW = 0;
export const NUMBER = 1;
export const BIGINT_FROM = 2;
