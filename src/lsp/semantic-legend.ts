// biome-ignore format: a list
export const TOKEN_TYPES = [
  "keyword", "macro", "function", "variable", "parameter", "property", "struct", "type", "modifier", "decorator",
  "number", "string", "operator", "comment",
] as const;

/** `inactive` is no standard modifier, so a branch that is not taken also has the type `comment`, which editors dim. */
export const TOKEN_MODIFIERS = ["definition", "readonly", "defaultLibrary", "inactive"] as const;
