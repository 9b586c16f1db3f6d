import { lowerCase } from "../../grammar/nasm/characters.js";
import { Kind, type Token } from "../../grammar/nasm/token.js";
import { Role, USER_DIRECTIVES } from "../../grammar/nasm/words.js";
import { Problem } from "../diagnostics/problem.js";
import { nearest } from "../diagnostics/suggest.js";
import { didYouMean } from "../diagnostics/wording.js";
import { roleOf } from "../lexicon/nasm.js";
import type { FormatDirective } from "../object/directives.js";
import { FORMATS } from "../output/formats.js";
import { Frames } from "../unwind/frames.js";
import { Alignments } from "./alignment.js";
import { runCfi } from "./cfi.js";
import { AFFIX_DIRECTIVE, Declarations } from "./declarations.js";
import { type DirectiveContext, NasmArguments } from "./directive-context.js";
import { asString } from "./literals.js";
import { setBits, setCpu, setDefault, setDollarHex, setFloat } from "./modes.js";
import type { Sections } from "./sections.js";
import { Structures } from "./structures.js";

const PRIMITIVES = (
  "absolute bits common cpu debug default dollarhex extern float global list pragma required " +
  "sectalign section segment static warning"
).split(" ");

/** The grammar also knows `org` and `osabi`, so that they are not taken for labels in a format that lacks them. */
const COMMON_DIRECTIVES = USER_DIRECTIVES.filter((name) => directiveOfAnyFormat(name) === undefined);

const STATEMENT_STARTS = [Role.Mnemonic, Role.Prefix, Role.Data, Role.Reserve, Role.Times];

/** `use32`, `userel` and the like take no argument, so before a statement such a word is a label with no colon. */
const isLabel = ({ name, tokens }: NasmArguments): boolean =>
  name.startsWith("use") && tokens.length > 0 && STATEMENT_STARTS.includes(roleOf(tokens[0]));

function directiveOfAnyFormat(name: string): FormatDirective | undefined {
  return Object.values(FORMATS)
    .find(({ directives }) => directives.has(name))
    ?.directives.get(name);
}

/** The text before the first space, in lower case, and the arguments after it. */
function splitFirstWord(args: NasmArguments): [word: string, rest: NasmArguments] {
  const space = args.tokens.findIndex(({ kind }) => kind === Kind.Space);
  const end = space < 0 ? args.tokens.length : space;
  return [lowerCase(args.slice(0, end).text), args.slice(end)];
}

/**
 * Sends each directive to the code that obeys it. A primitive directive is one written in brackets. The others are
 * macros in NASM, and are built in here.
 */
export class Directives {
  readonly alignments: Alignments;
  readonly declarations: Declarations;
  readonly structures: Structures;
  readonly frames: Frames;

  constructor(
    private readonly context: DirectiveContext,
    private readonly sections: Sections,
  ) {
    this.alignments = new Alignments(context);
    this.declarations = new Declarations(context);
    this.structures = new Structures(context, this.declarations.sizes);
    this.frames = new Frames(context.unit);
  }

  exists(name: string, primitive: boolean): boolean {
    const ofFormat = this.context.unit.format.directives.get(name);
    if (ofFormat !== undefined) return ofFormat.forms.includes(primitive ? "bracketed" : "bare");
    if (primitive) return PRIMITIVES.includes(name) || AFFIX_DIRECTIVE.test(name);
    return COMMON_DIRECTIVES.includes(name);
  }

  run(keyword: Token, tokens: readonly Token[], primitive: boolean): void {
    const args = new NasmArguments(this.context, lowerCase(keyword.text), tokens);
    if (args.name[0] === "." && !primitive) runCfi(this.frames, args);
    else if (!primitive && isLabel(args)) this.context.execute(`${keyword.text}: ${args.text}`);
    else if (this.exists(args.name, primitive)) this.dispatch(args, primitive);
    else throw this.unknown(keyword, args.name);
  }

  private dispatch(args: NasmArguments, primitive: boolean): unknown {
    const { context } = this;
    const { unit } = context;
    const ofFormat = unit.format.directives.get(args.name);
    if (ofFormat !== undefined) return ofFormat.run(args, unit);
    switch (args.name) {
      case "section":
      case "segment":
        this.sections.enter(args);
        return primitive || context.execute(`%define __?SECT?__ [${args.name} ${args.text}]`);
      case "absolute":
        return this.absolute(args, primitive);
      case "global":
      case "extern":
      case "required":
      case "common":
      case "static":
        return this.declarations.declare(args);
      case "align":
      case "alignb":
        return this.alignments.align(args);
      case "sectalign":
      case "alignmode":
        return this.alignments[args.name](args);
      case "struc":
      case "endstruc":
      case "istruc":
      case "at":
      case "iend":
        return this.structures[args.name](args);
      case "bits":
      case "use16":
      case "use32":
      case "use64":
        return setBits(context, args);
      case "cpu":
        return setCpu(context, args);
      case "default":
        return setDefault(context, args);
      case "userel":
      case "useabs":
      case "usebnd":
      case "usenobnd":
        args.expectNone();
        return setDefault(context, args.implied(args.name.slice("use".length)));
      case "float":
        return setFloat(context, args, primitive);
      case "dollarhex":
        return setDollarHex(context, args);
      case "incbin":
      case "pragma":
        return this[args.name](args);
      case "warning":
        return unit.reporter.control(args.text, unit.at);
      case "list":
      case "debug":
        return undefined;
      default:
        if (!AFFIX_DIRECTIVE.test(args.name)) throw new Error(`the directive \`${args.name}\` has no case`);
        return this.declarations.setAffix(args.name, args.text);
    }
  }

  private absolute(args: NasmArguments, primitive: boolean): void {
    this.context.unit.enterAbsolute(args.value());
    if (!primitive) this.context.execute(`%define __?SECT?__ [absolute ${args.text}]`);
  }

  private incbin(args: NasmArguments): void {
    const [file, ...range] = args.parameters(3);
    const name = file.tokens[0]?.kind === Kind.String ? asString(file.expression()) : undefined;
    if (name === undefined) throw file.wrong("a file name in quotes");
    const [skip = 0, most = Number.POSITIVE_INFINITY] = range.map((part) => Number(part.number()));
    if (skip < 0 || most < 0) throw args.wrong("an offset and a length that are not negative");
    const span = this.context.unit.data.beginItems();
    this.context.unit.data.bytes(this.context.readBinary(name).subarray(skip, skip + most));
    this.context.unit.data.endItems(span, 1);
  }

  /** As NASM's manual says, a pragma that is unknown or meant for another format is ignored. */
  private pragma(args: NasmArguments): void {
    const { unit } = this.context;
    const { format } = unit;
    const [facility, rest] = splitFirstWord(args);
    if (facility === "jas") unit.observer.pragma?.(rest.text, unit.at);
    const [name, value] = splitFirstWord(rest);
    if (!["asm", "output", format.name, ...format.families].includes(facility)) return;
    const ofFormat = format.directives.get(name);
    if (AFFIX_DIRECTIVE.test(name)) this.declarations.setAffix(name, value.text);
    else if (ofFormat?.forms.includes("pragma"))
      ofFormat.run(new NasmArguments(this.context, name, value.tokens), unit);
  }

  private unknown({ text }: Token, name: string): Problem {
    const focus = [{ text }];
    const { format } = this.context.unit;
    const foreign = format.directives.has(name) ? undefined : directiveOfAnyFormat(name);
    if (foreign !== undefined) {
      const message = `\`${text}\` has no meaning in ${format.name}`;
      return new Problem("no-such-directive", message, { focus, help: foreign.helpElsewhere });
    }
    const guess = nearest(name, [...PRIMITIVES, ...format.directives.keys()]);
    const help = USER_DIRECTIVES.includes(name) ? "write it without brackets" : didYouMean(guess);
    return new Problem("no-such-directive", `\`[${text}]\` is no directive`, { focus, help });
  }
}
