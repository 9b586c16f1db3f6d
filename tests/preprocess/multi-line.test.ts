import { describe } from "vitest";
import { expands, expandsIn3 } from "./support.js";

const show = (signature: string) => `%macro m ${signature} / %0<%1><%2><%3> / %endmacro`;

describe("arguments", () => {
  expands(
    `${show("0-*")} / m / m a , b c / m {a,b},{{c}},{} / m (a,b)`,
    "0<><><> / 2<a><b c><> / 3<a,b><{c}><> / 2<(a><b)><>",
  );
  expands(`${show("1-3 x,{y,z}")} / m a / m a,b / m a,,c`, "3<a><x><y,z> / 3<a><b><y,z> / 3<a><><c>");
  expands(`${show("2+")} / m a,b , c / m a,b,{c} / m a,{b,c}`, "2<a><b , c><> / 2<a><b,{c}><> / 2<a><b,c><>");
  expands(`${show("0-2+ a,b,c")} / m / m 1,2,3`, "2<a><b,c><> / 2<1><2,3><>");
  expands(`${show("1.nolist x")} / m a`, "2<a><x><>");
  expands(`${show("0-*")} / m a, / m a,, / m ,`, "1<a><><> / 2<a><><> / 1<><><>");
  expands(`${show("1")} / %define e / m a, / m e`, "1<a><><> / 0<><><>");
  expands(`%pragma preproc sane_empty_expansion / ${show("0-*")} / m a,`, "2<a><><>");
  expands("%macro m 1-* / %{2:3} %{-1:-3} %{1}0 / %endmacro / m a,b,c,d", "b,c d,c,b a0");
  expands(
    "%macro m 1-* / %rep %0 / %rotate -1 / %1 / %endrep / %rotate 4 / %{1:3} / %endmacro / m a,b,c",
    "c / b / a / b,c,a",
  );
  expands("%macro m 1 / j%+1 j%-1 / %endmacro / m PE / m nbe / m z", "jpe jpo / jnbe jbe / jz jnz");
});

describe("calls", () => {
  expands("%macro m 0 / %%a: %%a %{%b}c / %endmacro / m / m", "..@0.a: ..@0.a ..@0.bc / ..@1.a: ..@1.a ..@1.bc");
  expands("%macro m 0 / x / %endmacro / a m / b: m", "a: / x / b: / x");
  expands("%macro m 0 / <%00> / %endmacro / a m / b: m / m", "<a> / <b> / <>");
  expands("%imacro Foo 0 / %? %?? / %endmacro / fOO", "fOO Foo");
  expands("%macro neg 2 / mov %1, %2 / neg %1 / %endmacro / neg a,b", "mov a, b / neg a");
  expands("%macro m 0 / a / %endmacro / %macro m 0 / b / m / %endmacro / m / %unmacro m 0 / m", "b / a / m");
  expands("%macro m 0-1 / a / %endmacro / %unmacro m 0 / m", "a");
  expands(
    "%macro def 1 / %macro %1 1-2 %1 / %2 of %1 / %endmacro / %endmacro / def p / def q / p 1 / q 2",
    "p of 1 / q of 2",
  );
  expandsIn3("%macro m 0 / %rep 2 / %if 1 / a / %exitmacro / %endif / %endrep / b / %endmacro / m / c", "a / c");
  expands("%macro m 1 / %1 x 5 / %endmacro / m %define / x", "5");
  expands("%define n m / %macro m 1 / <%1> / %endmacro / n 1", "<1>");
});

describe("conditionals", () => {
  const chain = "%if n = 1 / a / %elif n = 2 / %if 0 / x / %else / b / %endif / %elifn n - 3 / c / %else / d / %endif";
  expands(`%assign n 3 / ${chain}`, "c");
  expands(`%assign n 0 / %rep 5 / ${chain} / %assign n n+1 / %endrep`, "d / a / b / c / d");
  expands("%if 0 / %nonsense %1 / %if 1/0 / a / %else / b / %endif / %else / c / %endif", "c");
  expands("%macro open 0 / %if 1 / %endmacro / open / a / %endif", "a");
  const holds = (test: string, setUp = "") => `${setUp}%if${test} / yes / %else / no / %endif`;
  for (const test of [
    "idn 'a',\"a\"",
    "idn a + b,a+b",
    "idni Ab,aB",
    "num - 1 x",
    "id a+1",
    "str 'a'",
    "token  a",
    "empty",
    "nidn 1,01",
  ]) {
    expands(holds(test), "yes");
  }
  for (const test of [
    "idn a b,ab",
    "idn x,x,x",
    "idn a ,a",
    "idn ,",
    "num 1.5",
    "id $",
    "id ?",
    "token -1",
    "def a",
    "ctx a",
    "macro m",
  ]) {
    expands(holds(test), "no");
  }
  expands(holds("def x a", "%define a / "), "yes");
  expands(holds("def a || b", "%define a / "), "yes");
  expands(holds("ctx b A", "%push a / "), "yes");
  expands(holds("macro m 3-5", "%macro m 2-3 / %endmacro / "), "yes");
  expands(holds("macro m 1", "%macro m 2-3 / %endmacro / "), "no");
  expands(holds("macro section"), "yes");
  expands(holds("defalias a", "%defalias a b / "), "yes");
  expands(holds("def a", "%defalias a b / "), "no");
  expands(holds("using fp", "%use fp / "), "yes");
  expandsIn3(
    "%isusable('FP') %isusable(no) %isdirective(%ifn) %isdirective(db) %isdirective(extern) %isdirective(mov)",
    "1 0 1 1 1 0",
  );
  expandsIn3("%if 0 / %iffuture / a / %else / b / %endif / %endif / c", "c");
  expandsIn3("ifdef x / a / else / b / endif", "b", { tasm: true });
});

describe("repeats", () => {
  expands("%rep 2 / %rep 3 / a / %exitrep / b / %endrep / c / %endrep", "a / c / a / c");
  expands("%rep 0 / a / %endrep / %rep 2 / %endrep / b", "b");
});

describe("contexts", () => {
  expands("%push / %$a / %push / %$a %$$a %{$a}b / %pop / %$a / %pop", "..@0.a / ..@1.a ..@0.a ..@1.ab / ..@0.a");
  expands(
    "%push / %define %$x 1 / %define late %$x / %push / %assign %$$x 2 / late %$$x / %pop / late",
    "..@0.x 2 / 2",
  );
  expands("%push a / %define %$p v / %repl b / %define %$p%[1] 3 / %ifctx b / %$p / %endif / %pop b", "v");
  expands(
    "%push / %stacksize flat / %assign %$localsize 0 / %arg a:word, b:qword, c:byte / %local d:word, e:tword / a b c d e %$localsize",
    "(ebp+8) (ebp+12) (ebp+20) (ebp-4) (ebp-16) 16",
  );
  expands(
    "%stacksize small / %arg a:word / %stacksize large / %arg b:word / %stacksize flat64 / %arg c:word / a b c",
    "(bp+6) (bp+4) (rbp+16)",
  );
});

describe("a line that has run often", () => {
  const often = (line: string) => `%rep 6 / ${line} / %endrep`;
  const test = "%macro t 1 / %if f(%1) / %assign n n+1 / %endif / %endmacro / %assign n 0";
  expands(`${test} / %define f(x) x / ${often("t 1")} / %define f(x) !x / ${often("t 1")} / n`, "6");
  expands(`${test} / %define f(x) v %+ x / %define va 0 / ${often("t a")} / %define va 1 / ${often("t a")} / n`, "6");
  expands(`${test} / %define f(x) x / ${often("t 1-1")} / ${often("t 1+1")} / n`, "6");
  expands(`${test} / %define f(x) %$v / %push / %define %$v 0 / ${often("t 1")} / %define %$v 1 / t 1 / n`, "1");
  expands(`%macro t 0 / %ifnum v / a / %endif / %endmacro / ${often("t")} / %idefine V 1 / t`, "a");
});
