import { FormFlag } from "../form.js";

const FLAGS: Readonly<Record<string, FormFlag>> = {
  only64: FormFlag.Only64,
  only16: FormFlag.Only16,
  no64: FormFlag.No64,
  default: FormFlag.Default,
  native: FormFlag.Native,
  late: FormFlag.Late,
  lock: FormFlag.Lock,
  hle: FormFlag.Hle,
  bnd: FormFlag.Bnd,
  notrack: FormFlag.NoTrack,
  nf: FormFlag.NoFlags,
  "needs-nf": FormFlag.NeedsNoFlags,
  "keeps-flags": FormFlag.KeepsFlags,
  "fixed-word": FormFlag.FixedWord,
  negated: FormFlag.Negated,
  zu: FormFlag.ZeroUpper,
  distinct: FormFlag.Distinct,
  "distinct-destination": FormFlag.DistinctDestination,
  "not-rsp": FormFlag.NotStackPointer,
  norex2: FormFlag.NoRex2,
  optimized: FormFlag.Optimized,
  "if-fits": FormFlag.IfFits,
  relax: FormFlag.Relax,
  conditional: FormFlag.Conditional,
  "not-nop": FormFlag.NotNop,
  abs: FormFlag.Abs,
  "address-only": FormFlag.AddressOnly,
  nasm: FormFlag.Nasm,
  gnu: FormFlag.Gnu,
  obsolete: FormFlag.Obsolete,
  undocumented: FormFlag.Undocumented,
  alias: FormFlag.Alias,
};

export interface ParsedFlags {
  readonly flags: number;
  readonly features: readonly string[];
  /** The factor by which EVEX multiplies a disp8, or 0 unless the row states one. */
  readonly disp8Scale: number;
  /** The `name=value` words, which are parsed only if the effects are asked for. */
  readonly effects: string;
}

/** Features start with a capital or a digit. */
export const isFeature = (word: string): boolean => word !== "" && word < "a";

function parseColumn(text: string): ParsedFlags {
  const features: string[] = [];
  let flags = 0;
  let disp8Scale = 0;
  let effects = "";
  for (const word of text.split(" ")) {
    if (word in FLAGS) flags |= FLAGS[word];
    else if (isFeature(word)) features.push(word);
    else if (word.startsWith("disp8*")) disp8Scale = Number(word.slice(6));
    else if (word.includes("=")) effects += ` ${word}`;
    else if (word !== "") throw new Error(`unknown flag "${word}"`);
  }
  return { flags, features, disp8Scale, effects };
}

const parsed = new Map<string, ParsedFlags>();

/** A row has its file's flags as well as its own, and its file's features unless it names any. */
export function parseFlags(text: string, defaults: string): ParsedFlags {
  const key = `${text}/${defaults}`;
  const known = parsed.get(key);
  if (known !== undefined) return known;
  const own = parseColumn(text);
  const shared = parseColumn(defaults);
  const features = own.features.length > 0 ? own.features : shared.features;
  if (features.length === 0) throw new Error("the feature is missing");
  const result = {
    flags: own.flags | shared.flags,
    features,
    disp8Scale: own.disp8Scale,
    effects: shared.effects + own.effects,
  };
  parsed.set(key, result);
  return result;
}
