import type { ILookaheadStrategy } from "chevrotain";
import { loadChevrotain } from "./chevrotain.js";

/** Gives a function that stands for the one that `build` makes, and makes it on its first call. */
function onFirstCall<This, Args extends unknown[], Result>(
  build: () => (this: This, ...args: Args) => Result,
): (this: This, ...args: Args) => Result {
  let built: ReturnType<typeof build> | undefined;
  return function (this: This, ...args: Args): Result {
    built ??= build();
    return built.apply(this, args);
  };
}

/**
 * Chevrotain's LL(k) lookahead, with each decision worked out when a parse first meets it. Working out all of them
 * is half of what building a grammar costs, and the one line of a message needs only a few.
 */
export function lazyLookahead(maxLookahead: number): ILookaheadStrategy {
  const strategy = new (loadChevrotain().LLkLookaheadStrategy)({ maxLookahead });
  return {
    validate: (options) => strategy.validate(options),
    buildLookaheadForAlternation: (options) => onFirstCall(() => strategy.buildLookaheadForAlternation(options)),
    buildLookaheadForOptional: (options) => onFirstCall(() => strategy.buildLookaheadForOptional(options)),
  };
}
