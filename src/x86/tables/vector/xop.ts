// AMD's XOP and FMA4. W chooses which of two sources may be memory.
import { type Extension, flagged, merge, type Row, type Table } from "../row.js";
import { predicates } from "./comparisons.js";
import {
  BYTE,
  DWORD,
  each,
  family,
  PD,
  PS,
  plus,
  QWORD,
  SD,
  SS,
  WORD,
  withFixedImmediate,
  withImmediate,
} from "./family.js";

const fourOperands = (fields: string, opcode: string, register: string, memory: string): Row[] => [
  [`${register}, ${register}*, ${register}/${memory}, ${register}`, "RVMR", `${fields}.W0 ${opcode} /r /is4`],
  [`${register}, ${register}*, ${register}, ${register}/${memory}`, "RVRM", `${fields}.W1 ${opcode} /r /is4`],
];

/**
 * With four register operands, W0 and W1 both work. `dialect` names the assembler that picks W1 for this instruction.
 */
const preferringW1 = (dialect: string, fields: string, opcode: string, register: string, memory: string): Row[] => [
  [`${register}, ${register}*, ${register}, ${register}`, "RVRM", `${fields}.W1 ${opcode} /r /is4`, dialect],
  ...fourOperands(fields, opcode, register, memory),
];

export const fma4: Extension = {
  title: "FMA4",
  feature: "FMA4",
  table: () => ({
    ...family([PS, PD], (_, double) =>
      each(
        {
          "vfmaddsub*": "5C",
          "vfmsubadd*": "5E",
          "vfmadd*": "68",
          "vfmsub*": "6C",
          "vfnmadd*": "78",
          "vfnmsub*": "7C",
        },
        (opcode) => preferringW1("gnu", "VEX.L.66.0F3A", plus(opcode, double), "vmm", "mF"),
      ),
    ),
    ...family([SS, SD], ({ bits }, double) =>
      each({ "vfmadd*": "6A", "vfmsub*": "6E", "vfnmadd*": "7A", "vfnmsub*": "7E" }, (opcode) =>
        preferringW1("gnu", "VEX.LIG.66.0F3A", plus(opcode, double), "xmm", `m${bits}`),
      ),
    ),
  }),
};

const variableShift = (opcode: string): Row[] => [
  ["xmm, xmm/m128*, xmm", "RMV", `XOP.128.MAP9.W0 ${opcode} /r`],
  ["xmm, xmm*, xmm/m128", "RVM", `XOP.128.MAP9.W1 ${opcode} /r`],
];

const comparison = (opcode: string): Row[] => [["xmm, xmm*, xmm/m128", "RVM", `XOP.128.MAP8.W0 ${opcode} /r`]];

const bySize = (): Table =>
  family([BYTE, WORD, DWORD, QWORD], ({ name }, size) => ({
    "vpcom*": withImmediate(comparison(plus("CC", size))),
    "vpcomu*": withImmediate(comparison(plus("EC", size))),
    "vprot*": [
      ...variableShift(plus("90", size)),
      ["xmm, xmm/m128*, imm8", "RMI", `XOP.128.MAP8.W0 ${plus("C0", size)} /r ib`],
    ],
    "vpshl*": variableShift(plus("94", size)),
    "vpsha*": variableShift(plus("98", size)),
    ...family(predicates("lt le gt ge eq neq false true"), ({ code }) => ({
      [`vpcom*${name}`]: flagged("gnu", withFixedImmediate(code, comparison(plus("CC", size)))),
      [`vpcom*u${name}`]: flagged("gnu", withFixedImmediate(code, comparison(plus("EC", size)))),
    })),
  }));

const horizontal = (): Table =>
  each(
    {
      vphaddbw: "C1",
      vphaddbd: "C2",
      vphaddbq: "C3",
      vphaddwd: "C6",
      vphaddwq: "C7",
      vphadddq: "CB",
      vphaddubw: "D1",
      vphaddubd: "D2",
      vphaddubq: "D3",
      vphadduwd: "D6",
      vphadduwq: "D7",
      vphaddudq: "DB",
      vphsubbw: "E1",
      vphsubwd: "E2",
      vphsubdq: "E3",
    },
    (opcode) => [["xmm, xmm/m128*", "RM", `XOP.128.MAP9.W0 ${opcode} /r`]],
  );

const multiplyAccumulate = (): Table =>
  each(
    {
      vpmacssww: "85",
      vpmacsswd: "86",
      vpmacssdql: "87",
      vpmacssdd: "8E",
      vpmacssdqh: "8F",
      vpmacsww: "95",
      vpmacswd: "96",
      vpmacsdql: "97",
      vpmacsdd: "9E",
      vpmacsdqh: "9F",
      vpmadcsswd: "A6",
      vpmadcswd: "B6",
    },
    (opcode) => [["xmm, xmm*, xmm/m128, xmm", "RVMR", `XOP.128.MAP8.W0 ${opcode} /r /is4`]],
  );

const twoSourcePermute = (opcode: string): Row[] => [
  ["vmm, vmm, vmm/mF, vmm, imm4", "RVMRI", `VEX.L.66.0F3A.W0 ${opcode} /r /is4`],
  ["vmm, vmm, vmm, vmm/mF, imm4", "RVRMI", `VEX.L.66.0F3A.W1 ${opcode} /r /is4`],
];

export const xop: Extension = {
  title: "XOP",
  feature: "XOP",
  table: () =>
    merge(bySize(), horizontal(), multiplyAccumulate(), {
      vfrczps: [["vmm, vmm/mF*", "RM", "XOP.L.MAP9.W0 80 /r"]],
      vfrczpd: [["vmm, vmm/mF*", "RM", "XOP.L.MAP9.W0 81 /r"]],
      vfrczss: [["xmm, xmm/m32*", "RM", "XOP.128.MAP9.W0 82 /r"]],
      vfrczsd: [["xmm, xmm/m64*", "RM", "XOP.128.MAP9.W0 83 /r"]],
      vpcmov: fourOperands("XOP.L.MAP8", "A2", "vmm", "mF"),
      vpperm: preferringW1("nasm", "XOP.128.MAP8", "A3", "xmm", "m128"),
      vpermil2ps: twoSourcePermute("48"),
      vpermil2pd: twoSourcePermute("49"),
    }),
};
