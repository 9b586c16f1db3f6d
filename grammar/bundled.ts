declare const JAS_BUNDLED: boolean | undefined;

/** True in the built command, whose grammars the tests have already validated. */
export const BUNDLED: boolean = typeof JAS_BUNDLED !== "undefined";
