// The package has no types of its own.
declare module "railroad-diagrams" {
  export interface Part {
    readonly width: number;
  }

  export interface Drawing {
    readonly attrs: { readonly width: number; readonly height: number };
    format(padding: number): Drawing;
    /** An `svg` element. */
    toString(): string;
  }

  const railroad: {
    Diagram(...parts: Part[]): Drawing;
    Sequence(...parts: Part[]): Part;
    /** `straight` is the index of the part that lies on the main line. */
    Choice(straight: number, ...parts: Part[]): Part;
    Optional(part: Part): Part;
    OneOrMore(part: Part): Part;
    ZeroOrMore(part: Part): Part;
    Terminal(text: string): Part;
    NonTerminal(text: string): Part;
  };
  export default railroad;
}
