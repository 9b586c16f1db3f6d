/**
 * A token has slots in which later stages keep what a name means to them, so that a look-up is a field read.
 * The grammars do not know what those hold. A stage declares its slots' types by adding members to the
 * interface `Types`, with `declare module`.
 */
export type Slot<Types, Name extends string> = (Types extends Record<Name, infer Type> ? Type : unknown) | undefined;
