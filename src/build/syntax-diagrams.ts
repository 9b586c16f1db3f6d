import type { ISerializedGast } from "chevrotain";
import railroad, { type Part } from "railroad-diagrams";
import { theGrammar as gnuGrammar } from "../../grammar/gnu/rules.js";
import { theGrammar as nasmGrammar } from "../../grammar/nasm/parser.js";

/** Chevrotain's declaration of a serialized production leaves out the name that rules and terminals have. */
type Production = ISerializedGast & { readonly name?: string };

/** The terminals that stand for one fixed text. The page on the grammars explains the others. */
// biome-ignore format: a table
const SPELLINGS: Readonly<Record<string, string>> = {
  Comma: ",", Colon: ":", Question: "?", Percent: "%", "Sign%": "%", Equals: "=", "Sign==": "==",
  LeftParen: "(", RightParen: ")", LeftBracket: "[", RightBracket: "]", LeftBrace: "{", RightBrace: "}",
  Times: "times", Equ: "equ", Wrt: "wrt", Dup: "dup", Ptr: "ptr", Bcst: "bcst",
};

/** The colours are fixed, and the background is drawn, so that the picture reads on a dark page too. */
const STYLE = `
  path { stroke: #555; stroke-width: 1.5; fill: none }
  rect { stroke: #555; stroke-width: 1.5; fill: #dbe9fb }
  rect[rx] { fill: #e3f4dd }
  text { font: 13px monospace; text-anchor: middle; fill: #111 }
  .page { fill: #fff; stroke: none }
  .rule { font-weight: bold; font-size: 15px; text-anchor: start }`;

const MARGIN = 16;
const TITLE_HEIGHT = 30;

function partOf({ type, name = "", definition = [] }: Production): Part {
  if (type === "Terminal") return railroad.Terminal(SPELLINGS[name] ?? name);
  if (type === "NonTerminal") return railroad.NonTerminal(name);
  const parts = definition.map(partOf);
  if (type === "Alternation") return railroad.Choice(0, ...parts);
  const sequence = parts.length === 1 ? parts[0] : railroad.Sequence(...parts);
  if (type === "Option") return railroad.Optional(sequence);
  if (type === "Repetition") return railroad.ZeroOrMore(sequence);
  if (type === "RepetitionMandatory") return railroad.OneOrMore(sequence);
  if (type === "Rule" || type === "Alternative") return sequence;
  throw new Error(`no diagram is defined for Chevrotain's ${type}`);
}

/** One picture with a diagram for each rule, one below the other. It needs no script, font or other file. */
function draw(rules: readonly Production[]): string {
  let [width, height] = [0, MARGIN];
  const drawn = rules.map((rule) => {
    const diagram = railroad.Diagram(partOf(rule)).format(8);
    const title = `<text class="rule" x="${MARGIN}" y="${height + TITLE_HEIGHT - 8}">${rule.name}</text>`;
    const body = diagram.toString().replace(/<\/?svg[^>]*>|\n/g, "");
    const group = `<g transform="translate(${MARGIN} ${height + TITLE_HEIGHT})">${body}</g>`;
    width = Math.max(width, diagram.attrs.width + 2 * MARGIN);
    height += TITLE_HEIGHT + diagram.attrs.height + MARGIN;
    return `${title}\n${group}`;
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">`,
    "<title>Syntax diagrams, which npm run docs draws from the grammar</title>",
    `<style>${STYLE}\n</style>`,
    `<rect class="page" width="${width}" height="${height}"/>`,
    ...drawn,
    "</svg>\n",
  ].join("\n");
}

/** The pictures of both grammars, by their paths within `docs`. */
export function syntaxDiagrams(): [path: string, text: string][] {
  return [
    ["diagrams/nasm.svg", draw(nasmGrammar().getSerializedGastProductions())],
    ["diagrams/gnu.svg", draw(gnuGrammar().getSerializedGastProductions())],
  ];
}
