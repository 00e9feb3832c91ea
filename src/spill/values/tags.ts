// The first byte of each stored value. Nothing outlives the process, so these are free to change.

export const UNDEFINED = 0;
export const NULL = 1;
export const FALSE = 2;
export const TRUE = 3;
export const INTEGER = 4;
export const FLOAT = 5;
export const BIGINT = 6;
export const LATIN1 = 7;
export const UTF16 = 8;
/** An object that the item has held before: where that one starts. */
export const REFERENCE = 9;
/** These three stand before the object that they describe. */
export const FROZEN = 10;
export const SEALED = 11;
export const INEXTENSIBLE = 12;
/** An object of a known shape: the shape's number, and the values. */
export const SHAPED = 13;
/** These three list each name with its value. A loose array has holes, or properties that are no index. */
export const OBJECT = 14;
export const BARE_OBJECT = 15;
export const LOOSE_ARRAY = 16;
export const ARRAY = 17;
export const DATE = 18;
export const REGEXP = 19;
export const MAP = 20;
export const SET = 21;
export const BINARY = 22;
export const PRECISE_DATE = 23;

/** Added to the tag of an object that `REFERENCE` points to. */
export const SHARED = 0x40;
/** Added to the length of a Latin-1 string that is shorter than this, in place of a tag. */
export const SHORT_TEXT = 0x80;
