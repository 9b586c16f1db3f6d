import { describe } from "vitest";
import { expands, expandsIn3 } from "./support.js";

describe("definitions", () => {
  expands("%define a(x) 1+b(x) / %define b(x) 2*x / a(8)", "1+2*8");
  expands("%define f (a,b) / %define g(a,b) / f g(1,2) x", "(a,b) x");
  expands("%define a(x) 1+a(x) / a(3)", "1+a(3)");
  expands("%define a b / %define b a / a b", "a b");
  expands("%define a b / %define c b / %define b c / a", "b");
  expands("%define f(x) f(x,1) / %define f(x,y) x*y / f(2) f(3,4) f", "2*1 3*4 f");
  expands("%define t 1 / %define f t / %xdefine g t / %define t 0 / f g", "0 1");
  expands("%define b 5 / %xdefine f(a) a+b / %define b 6 / f(1)", "1+5");
  expands("%define a 1 / %undef a / a", "a");
  expands("%idefine Foo 1 / foo FOO / %undef fOO / foo", "1 1 / foo");
  expands("%idefine C 1 / %define c 2 / c C", "2 1");
  expands("%define dD 1 / %idefine DD 2 / dD", "2");
  expands("%idefine Name %? %?? %*? %*?? / nAME", "nAME Name nAME Name");
  expands("%idefine pause $%*? / Pause", "$Pause");
  expands("%assign i 2 / %assign i i*3-10 / i / %iassign J 1<<63 / j", "-4 / -9223372036854775808");
  expands("size equ 3 / %define a 5 / %[a]x x%[a] %[ a ]", "size equ 3 / 5x x5 5");
  expands("%define n 2 / %define v2 ok / %define v%[n]x 3 / v%[n] v2x", "ok 3");
  expands("%defalias old new / %define old 1 / old new / %undef old / new / %undefalias old / old", "1 1 / new / old");
  expands("%defalias old new / %define new 1 / %aliases off / old / %aliases on / old", "old / 1");
  // NASM 2.16 never returns from a `%clear` that has an operand.
  expandsIn3("%define a 1 / %macro m 0 / x / %endmacro / %clear define / a / m / %clear / m", "a / x / m");
  expandsIn3("%clear defalias / __BITS__ __?BITS?__", "__BITS__ 16");
});

describe("arguments", () => {
  expands(
    "%define f(x) <x> / f (1) f() f({1,2}) f( a b ) f({{a}}) f((1,2)) f(a{b})",
    "<1> <> <1,2> <a b> <{a}> <(1,2)> <a{b}>",
  );
  expands("%define f(x) (x+1) / %define ff f(f(1)) / ff", "((1+1)+1)");
  expands("%define two 1,2 / %define g(a,b) a+b / %define h g(two) / h", "1+2");
  expands("%define e(a,) e %+ a / e(dx,cx)", "edx");
  expands("%define g(a,b,c+) a %, b*3 %, c / g(1,2) / g(1,2,3,4)", "1 , 2*3 / 1 , 2*3 , 3,4");
  expands("%define f(=e,&s,!v) e s <v> / f(2*3,a b, {x} )", "6 'a b' < {x} >");
  expandsIn3(
    "%define f(=a/x,=b/X,=c/u,=d/b,&&s) a b c d s / f(-1,255,-1,5,'a')",
    "-0x1 0XFF 18446744073709551615 0b101 'a'",
  );
  // NASM 2.16's result; 3.02 leaves `g(1,2)`.
  expandsIn3("%define g(a,b) a+b / %define k g / k(1,2)", "1+2");
});

describe("pasting", () => {
  expands("%define a b / %define b1 ok / a %+ 1 / a %+ %+ 1 / %+ a", "ok / ok / b");
  expands("%define f(x) x / %define qr 9 / f(q)f(r) f(1)f(2) f(q)1", "9 12 q1");
  expands("%macro m 1 / %define ?%1 7 / ?%1 / %endmacro / m a / m 2", "7 / 7");
  expands("%push / %define %$x foo / %define ?foo 3 / ?%$x ?%[%$x]", "3 3");
  expands(
    "%define e / %define r0 a / <%[r %+ 0 %+ e]> <%[q e]> <%[ q ]> / %xdefine y q e / <y>",
    "<a> <q > < q> / <q >",
  );
  expands("%define w q %+ / w 1 / %macro m 0-1 / %define x a %1 / <x> / %endmacro / m", "q1 / <a >");
  expands("%define e / %xdefine a e / %xdefine b / <a> <b>", "< > <>");
  expands("%define e / a %+ e , b", "a, b");
  expands("%define r r+1 / %define ab c / r a %+ b", "r+1+1 c");
  expands("%define x 7 / %macro m 1 / %1x a%1 a+%1x 1%1 / %endmacro / m 1", "17 a1 a+1x 11");
});

describe("strings", () => {
  expands('%define v 5 / %defstr s a  v "b" / s', `'a 5 "b"'`);
  expands("%deftok t 'a, 1' / t", "a, 1");
  expands(`%strcat s "a", 'b' "'" / s / %strcat s '"', "'" / s`, '"ab\'" / `"\'`');
  expands("%strlen n `a\\n\\u263a` / n", "5");
  expands(
    "%substr a 'xyzw' 2 / %substr b 'xyzw' 2,-2 / %substr c 'xyzw' 9 / %substr d 'xyzw',2,2 / a b c d",
    "'y' 'yz' '' 'yz'",
  );
});

describe("functions", () => {
  expands("%eval(1+2,-3) %abs(-5) %count(a,b) %count() %eval(%eval(1)+1)", "3,-3 5 2 1 2");
  expandsIn3("%cond(1,a,b) %cond(0,a,b) %cond(0,a) %sel(2,a,b) %cond(1,%cond(0,a,b),%eval(1/0))", "a b b b");
  expands("%str(a,  b) %strcat('a',\"b\") %strlen('abc') %substr('abc',2) %tok('a b')", "'a, b' 'ab' 3 'bc' a b");
  expands(
    "%define x / %isdef(x) %isndef(x) %is(2) %isn(2) %isidn(a,a) %isempty() %isnum(-1) %isid(1)",
    "1 0 1 0 1 1 1 0",
  );
  expandsIn3("%num(255,4,16) %num(255,-1,-16) %num(0,0) %num(12345,2) %num(63,1,64)", "'00ff' '0xff' '' '45' '_'");
  expandsIn3("%hex(-1,10) %abs(1<<63) %null(%eval(1/0)) %selbits(a,b)", "0xffffffffffffffff,0xa 9223372036854775808 a");
  expandsIn3(
    "%chr(65,0,200) %ord('abc',2,-1) %b2hs('ab',':') %hs2b('0102 3','f')",
    "`A\\0\\310` 98,99 '61:62' `\\1\\2\\3\\17`",
  );
  expandsIn3("%define all(x+) <x> / %map(all::2,1+2,3) %isidn(,)", "<1+2,3> 1");
  expandsIn3("%find(a,b,a) %find(a) %findi('A',a)", "2 0 1");
  expandsIn3("%define b(x,y) <x y> / %map(b::2,1,2,3,4) %map(b:(z),1,{2,3}) %map(b)", "<1 2>,<3 4> <z 1>,<z 2,3>");
  expandsIn3("%pragma limit rep 7 / %limit(rep) %limit(nothing) %isdef(%eval) %isdef(%nothing)", "7 0 1 0");
  expandsIn3("%env(A) %env(B) %env(B,1,2) %!A %isenv(A) %isenv(B)", "'x' '' 1,2 x 1 0", { environment: { A: "x" } });
  expandsIn3("%pathsearch('k') %realpath('d/../d/k') %isfile('k') %isfile('d/k')", "'d/k' '/w/d/k' 0 1", {
    files: { "d/k": "", "d/../d/k": "" },
    includePaths: ["d"],
    directory: "/w",
  });
});

describe("standard macros", () => {
  expands(
    "__FILE__ __LINE__ / __?LINE?__ __OUTPUT_FORMAT__ __PASS__ __SECT__",
    "'test.asm' 1 / 2 bin 3 [section .text]",
  );
  expands("%line 100+2 foo.c / __LINE__ __FILE__ / __LINE__", "102 'foo.c' / 104");
  expandsIn3("__float32__(1.0) __FLOAT__ __PTR__", "__?float32?__(1.0) nodaz,near word");
  expandsIn3("__NASM_VER__ __NASM_MAJOR__ __?NASM_MINOR?__ __NASM_VERSION_ID__", '"3.02" 3 2 003020000h');
  expandsIn3(
    "__UTC_DATE__ __UTC_TIME__ __UTC_DATE_NUM__ __?POSIX_TIME?__",
    '"2009-12-31" "21:00:42" 20091231 1262293242',
    {
      time: 1262293242000,
    },
  );
});
