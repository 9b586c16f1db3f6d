import { expect, test } from "vitest";
import { framesOf } from "../../src/analysis/frames.js";
import { registerName } from "../../src/analysis/registers.js";
import { analyse } from "./support.js";

const sum = ({ register, offset }) => `${registerName(register)}${offset < 0 ? "" : "+"}${offset}`;

function describeLocation(location) {
  if (location.kind === "register") return registerName(location.register);
  return location.kind === "frame" ? `[cfa${location.offset}]` : `[${sum(location.address)}]`;
}

/** The frame before the last instruction. */
function lastFrame(body) {
  const { analysis } = analyse(`global f / f: / ${body} / ud2`);
  const frame = framesOf(analysis).get(analysis.extents().at(-1).nodes.at(-1));
  if (frame === undefined) return "unknown";
  const { address, saved } = frame;
  const cfa = address.kind === "register" ? sum(address) : `[${sum(address.address)}]+${address.offset}`;
  return [cfa, ...[...saved].map(([register, place]) => `${registerName(register)}=${describeLocation(place)}`)].join(
    " ",
  );
}

test.each([
  ["nop", "rsp+8"],
  ["push rbx / sub rsp, 16", "rsp+32 rbx=[cfa-16]"],
  ["push rbx / pop rbx", "rsp+8"],
  ["mov r8, rbx / cpuid", "rsp+8 rbx=r8"],
  ["push rbp / mov rbp, rsp / and rsp, -32 / push r12", "rbp+16 rbp=[cfa-16] r12=[rsp+0]"],
  ["mov rax, rsp / and rsp, -32 / sub rsp, 32 / mov [rsp+8], rax", "[rsp+8]+8"],
  ["push rbp / mov rbp, rsp / .a: push rax / loop .a", "rbp+16 rbp=[cfa-16]"],
  ["and rsp, -32", "unknown"],
])("%s", (body, expected) => expect(lastFrame(body)).toBe(expected));

test("a section is divided among exported functions and those that are called", () => {
  const { analysis } = analyse("global f / f: call .h / ret / align 16 / .h: ret / db 0 / unused: nop / ret");
  expect(analysis.extents().map(({ symbol, start, end }) => `${symbol.name} ${start}-${end}`)).toEqual([
    "f 0-6",
    "f.h 16-17",
    "unused 18-20",
  ]);
});
