/** Classes of ASCII characters, as bits. */
export const enum Class {
  Blank = 1,
  Digit = 2,
  NameStart = 4,
  NamePart = 8,
  NumberPart = 16,
  OperatorPart = 32,
}

export const enum Char {
  Newline = 0x0a,
  Return = 0x0d,
  Bang = 0x21,
  DoubleQuote = 0x22,
  Hash = 0x23,
  Dollar = 0x24,
  Percent = 0x25,
  Quote = 0x27,
  Star = 0x2a,
  Plus = 0x2b,
  Comma = 0x2c,
  Minus = 0x2d,
  Zero = 0x30,
  Semicolon = 0x3b,
  Question = 0x3f,
  LeftBracket = 0x5b,
  Backslash = 0x5c,
  Caret = 0x5e,
  Underscore = 0x5f,
  Backquote = 0x60,
  E = 0x65,
  H = 0x68,
  P = 0x70,
  X = 0x78,
  LeftBrace = 0x7b,
  RightBrace = 0x7d,
  FirstNonAscii = 0x80,
  /** The bit that makes a letter small. */
  Small = 0x20,
}

function classify(): Uint8Array {
  const classes = new Uint8Array(256);
  const letter = Class.NameStart | Class.NamePart | Class.NumberPart;
  classes.fill(letter, 0x41, 0x5b).fill(letter, 0x61, 0x7b);
  classes.fill(Class.Digit | Class.NamePart | Class.NumberPart, 0x30, 0x3a);
  const mark = (characters: string, bits: number): void => {
    for (let i = 0; i < characters.length; i++) classes[characters.charCodeAt(i)] = bits;
  };
  mark("_.", letter);
  mark("?@", Class.NameStart | Class.NamePart);
  mark("<>=&|^/", Class.OperatorPart);
  mark("$#~", Class.NamePart);
  mark(" \t\r\v\f", Class.Blank);
  return classes;
}

export const CLASSES: Uint8Array = classify();

export const isQuote = (code: number): boolean =>
  code === Char.Quote || code === Char.DoubleQuote || code === Char.Backquote;

/** Keywords and macros ignore the case of ASCII letters only: other bytes belong to an unknown code page. */
export function lowerCase(text: string): string {
  return /[\x80-\xff]/.test(text) ? text.replace(/[A-Z]+/g, (run) => run.toLowerCase()) : text.toLowerCase();
}
