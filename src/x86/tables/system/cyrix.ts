import { type Extension, flagged, type Row } from "../row.js";
import { bare } from "./row-builders.js";

const descriptor = (opcode: string): Row[] => [["m80", "M", opcode, "no64"]];

export const cyrix: Extension = {
  title: "Cyrix and Geode system management",
  feature: "CYRIX",
  table: () => ({
    svdc: [["m80, sreg", "MR", "0F 78 /r", "no64 access=w"]],
    rsdc: [["sreg, m80", "RM", "0F 79 /r", "no64 access=w"]],
    svldt: flagged("access=w", descriptor("0F 7A /0")),
    rsldt: descriptor("0F 7B /0"),
    svts: flagged("access=w", descriptor("0F 7C /0")),
    rsts: descriptor("0F 7D /0"),
    rdshr: [["r/m32", "M", "0F 36 /0", "no64 access=w"]],
    wrshr: [["r/m32", "M", "0F 37 /0", "no64 access=r"]],
    smint: bare("0F 38", "no64 flow=system"),
    smintold: bare("0F 7E", "no64 obsolete flow=system"),
    dmint: bare("0F 39", "no64 flow=system"),
    rdm: bare("0F 3A", "no64 flow=return df=load"),
    bb0_reset: bare("0F 3A", "no64"),
    bb1_reset: bare("0F 3B", "no64"),
    cpu_write: bare("0F 3C", "no64 reads=eax,ebx"),
    cpu_read: bare("0F 3D", "no64 reads=ebx writes=eax"),
  }),
};
