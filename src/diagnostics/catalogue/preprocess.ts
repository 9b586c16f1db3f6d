import type { Catalogue } from "./entry.js";

export const preprocess = {
  "branch-after-else": {
    level: "warning",
    nasmClass: "pp-else",
    explanation:
      "An `%elif` or a second `%else` follows the `%else` of a conditional, so its lines can never be used. Often " +
      "an `%endif` is missing before it.",
  },
  "comment-continues": {
    level: "warning",
    explanation:
      "A backslash at the end of a line joins the next line to it, even in a comment. The next line is then part " +
      "of the comment, and is not assembled. Remove the backslash, or put something after it.",
  },
  "define-arguments": {
    level: "warning",
    nasmClass: "pp-macro-params-single",
    explanation:
      "A single-line macro is called with a number of arguments that none of its definitions takes, so it is not " +
      "expanded. This is an error if the line cannot be assembled as it stands.",
  },
  "define-parameters-conflict": {
    level: "doubtful",
    nasmClass: "pp-macro-def-param-single",
    explanation:
      "A single-line macro cannot exist both with and without parameters; the new definition replaces the old. " +
      "Write `%undef` first if that is meant.",
  },
  "directive-syntax": {
    level: "error",
    explanation:
      "A preprocessor directive lacks an operand, or has one of the wrong kind. The message says what it needs.",
  },
  "empty-last-argument": {
    level: "off",
    nasmClass: "pp-macro-params-legacy",
    explanation:
      "A macro call ends with a comma, and as in NASM the empty argument after it is not counted. Write `{}` for " +
      "an empty argument, or `%pragma preproc sane_empty_expansion` to have them all counted.",
  },
  "function-argument": {
    level: "error",
    explanation:
      "A preprocessor function, such as `%num()`, has too many or too few arguments, or one that it cannot use.",
  },
  "identical-but-for-blank": {
    level: "warning",
    explanation:
      "NASM's `%ifidn` is false, whatever the texts, when one of them is empty or ends in a blank, as in `%ifidn " +
      "%1 , eax`. jas gives the same answer, so that the code is the same, but warns when the texts are otherwise " +
      "equal. Remove the blank.",
  },
  "include-not-found": {
    level: "fatal",
    explanation:
      "The file of an `%include` is not in the working folder, in a folder given with `-I`, or beside the file " +
      "that includes it. Assembly stops, because every use of what the file defines would be another error.",
  },
  "lost-arguments": {
    level: "warning",
    explanation:
      "A greedy parameter normally takes in all the remaining arguments, but as in NASM one that starts with `{` " +
      "ends at the matching `}`, and the rest is lost. Put one pair of braces around all of them.",
  },
  "macro-arguments": {
    level: "warning",
    nasmClass: "pp-macro-params-multi",
    explanation:
      "A multi-line macro is called with a number of arguments that none of its definitions takes. This is only a " +
      "warning where the line is also an instruction, as when a macro overloads `push`. Braces make one argument " +
      "of text that holds commas.",
  },
  "macro-as-label": {
    level: "doubtful",
    nasmClass: "pp-macro-params-multi",
    explanation:
      "The name of a macro that needs arguments stands alone on a line. NASM makes a label of it. Give the " +
      "arguments, or add a colon if a label is meant.",
  },
  "macro-calls-itself": {
    level: "error",
    explanation:
      "A macro cannot call itself, directly or through others. Within its own expansion its name is an ordinary " +
      "word, which lets a macro wrap the instruction of the same name. In place of recursion, write a `%rep` loop, " +
      "with `%assign` for the counter and `%rotate` to walk through arguments.",
  },
  "macro-redefined": {
    level: "warning",
    nasmClass: "pp-macro-redef-multi",
    explanation:
      "A multi-line macro is defined again for a number of arguments that an earlier definition takes, and hides " +
      "it. Remove the earlier one with `%unmacro`, or guard the file against being included twice.",
  },
  "malformed-argument": {
    level: "error",
    explanation:
      "An argument of a macro starts with `{`, but does not end with the matching `}`. Braces around an argument " +
      "are dropped, so one that needs its own, such as `{k1}{z}`, must be written within another pair.",
  },
  "malformed-parameter": {
    level: "error",
    explanation:
      "A `%[…]` is not closed, or a `%{first:last}` does not give the numbers of two arguments that the call has. " +
      "Arguments count from 1, or backwards from -1 for the last.",
  },
  "negative-repeat": {
    level: "warning",
    nasmClass: "pp-rep-negative",
    explanation: "The count of a `%rep` is negative, and its lines are skipped.",
  },
  "no-context": {
    level: "error",
    explanation:
      "`%$name`, `%pop`, `%repl` and `%local` need a context that `%push` has opened, and `%$$name` needs two. " +
      "Often a macro that ends a construct was called without the one that starts it.",
  },
  "not-a-condition": {
    level: "error",
    explanation:
      "`%+1` and `%-1` need an argument that is a condition code, such as `z` or `nbe`, and `%-1` needs one that " +
      "has an inverse, which `cxz` does not.",
  },
  "number-overflow": {
    level: "doubtful",
    nasmClass: "number-overflow",
    explanation: "An integer is written with more than 64 bits, and only the low 64 are kept.",
  },
  "outside-macro": {
    level: "error",
    explanation:
      "Parameters, `%%` names, `%rotate` and `%exitmacro` belong in the body of a `%macro`, and `%exitrep` in " +
      "that of a `%rep`. The remainder operators `%` and `%%` need a space after them.",
  },
  "preprocessor-limit": {
    level: "fatal",
    explanation:
      "Macros, repeats or includes went past a limit, most likely because they would never end. If the source is " +
      "right, raise the limit with the flag that the message names, or with `%pragma limit`.",
  },
  "selector-out-of-range": {
    level: "warning",
    nasmClass: "pp-sel-range",
    explanation: "The first argument of `%sel()` is not the number of one of the others, so it expands to nothing.",
  },
  "too-many-defaults": {
    level: "warning",
    nasmClass: "pp-macro-defaults",
    explanation:
      "A `%macro` lists more defaults than it has optional parameters. The extra ones are passed as further " +
      "arguments in every call.",
  },
  "trailing-text": {
    level: "warning",
    nasmClass: "pp-trailing",
    explanation:
      "There is text after the directive's last operand, and it is ignored. Often an operator or a `;` is missing.",
  },
  "unclosed-arguments": {
    level: "error",
    explanation:
      "The arguments of a single-line macro or a function have a `(` or a `{` that is not closed on the same " +
      "line.",
  },
  "unclosed-block": {
    level: "error",
    explanation:
      "An `%if`, `%macro` or `%rep` is not closed by the end of its file or macro. The message points at the " +
      "opening, but the missing line may be that of a block within it.",
  },
  "unknown-directive": {
    level: "error",
    explanation: "A line starts with `%` and a word that is not a directive of the preprocessor.",
  },
  "unknown-limit": {
    level: "warning",
    nasmClass: "pragma-unknown",
    explanation: "`%pragma limit` names a limit that does not exist. `__?NASM_LIMITS?__` lists the limits.",
  },
  "unknown-package": {
    level: "error",
    explanation: "`%use` takes `altreg`, `fp`, `ifunc`, `masm`, `smartalign` or `vtern`.",
  },
  "unmatched-directive": {
    level: "error",
    explanation: "An `%elif`, `%else`, `%endif`, `%endmacro` or `%endrep` has no opening before it in the same file.",
  },
  "unset-variable": {
    level: "warning",
    nasmClass: "pp-environment",
    explanation:
      "`%!NAME` reads a variable that is not in the environment, so it expands to nothing. Test for it with " +
      "`%ifenv`, or give a default with `%env()`.",
  },
  "user-error": {
    level: "error",
    explanation: "The source itself reports this, with `%error`.",
  },
  "user-fatal": {
    level: "fatal",
    explanation: "The source itself reports this, with `%fatal`, and assembly stops.",
  },
  "user-warning": {
    level: "warning",
    nasmClass: "user",
    explanation: "The source itself reports this, with `%warning`.",
  },
  "wrong-context": {
    level: "error",
    explanation:
      "`%pop NAME` finds another context on top of the stack, so a construct that was opened later has not been " +
      "closed.",
  },
} as const satisfies Catalogue;
