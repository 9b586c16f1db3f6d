import { Builder } from "../builder/builder.js";
import { PAGE, Pages, reserve } from "./pages.js";

/** Builds the JIT's own small routines. `Assembler` would do, but would bring the object writers into a user's bundle. */
class SnippetBuilder extends Builder {
  constructor() {
    super(64, {});
  }

  finish(): Uint8Array {
    this.resolveSections();
    return this.emitter.sectionBuilder.section.settled.view();
  }

  protected resolveSections(): void {
    const { sectionBuilder } = this.emitter;
    sectionBuilder.settle();
    sectionBuilder.resolve(sectionBuilder.section.fixups);
  }
}

/** Puts a routine that needs no relocations in a page of its own, which is never freed here. Gives its address. */
export function placeSnippet(write: (a: Builder, address: bigint) => void): bigint {
  const page = new Pages(reserve(PAGE));
  const a = new SnippetBuilder();
  write(a, page.address);
  page.write(0, a.finish());
  return page.address;
}
