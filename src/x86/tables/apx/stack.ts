import { type Extension, flagged, type Row } from "../row.js";
import { MAP4_ND } from "./promoted.js";

// A pair with a colon is high:low in memory, so `pop2` takes it in the opposite order to a pair with a comma.
const pushPair = (w: string): Row[] => [
  ["r64, r64", "VM", `${MAP4_ND}.${w} FF /6`, "not-rsp access=r,r stack=-2"],
  ["r64:r64", "VM", `${MAP4_ND}.${w} FF /6`, "not-rsp alias access=r,r stack=-2"],
];

const popPair = (w: string): Row[] => [
  ["r64, r64", "VM", `${MAP4_ND}.${w} 8F /0`, "not-rsp distinct access=w,w stack=+2"],
  ["r64:r64", "MV", `${MAP4_ND}.${w} 8F /0`, "not-rsp distinct alias access=w,w stack=+2"],
];

export const stack: Extension = {
  title: "APX: stack and jumps",
  feature: "APX keeps-flags",
  table: () => ({
    push2: pushPair("W0"),
    push2p: pushPair("W1"),
    pop2: popPair("W0"),
    pop2p: popPair("W1"),
    push: flagged("nasm alias", pushPair("W0")),
    pop: flagged("nasm alias", popPair("W0")),
    pushp: [["r64", "O", "REX2.W 50+r", "access=r stack=-1"], ...flagged("nasm alias", pushPair("W1"))],
    popp: [["r64", "O", "REX2.W 58+r", "access=w stack=+1"], ...flagged("nasm alias", popPair("W1"))],
    jmpabs: [["imm64", "I", "NP REX2 A1 io", "flow=jump"]],
    jmp: [["imm64", "I", "NP REX2 A1 io", "abs alias flow=jump"]],
  }),
};
