import type { Extension } from "../row.js";
import { bare } from "./row-builders.js";

const CIPHER = "reads=rcx may-write=rcx may-read=rdx,rbx may-update=rax,rsi,rdi memory=r?w?";
const HASH = "reads=rax,rcx may-write=rax,rcx may-read=rdi may-update=rsi memory=r?w?";

export const padlock: Extension = {
  title: "VIA PadLock",
  feature: "PADLOCK",
  table: () => ({
    xstore: bare("0F A7 C0", "reads=edx updates=rdi writes=eax memory=w"),
    xcryptecb: bare("F3 0F A7 C8", "reads=rcx may-write=rcx may-read=rdx,rbx may-update=rsi,rdi memory=r?w?"),
    xcryptcbc: bare("F3 0F A7 D0", CIPHER),
    xcryptctr: bare("F3 0F A7 D8", CIPHER),
    xcryptcfb: bare("F3 0F A7 E0", CIPHER),
    xcryptofb: bare("F3 0F A7 E8", CIPHER),
    montmul: bare("F3 0F A6 C0", "reads=rcx may-write=rcx,rdx may-update=rax may-read=rsi memory=r?w?"),
    xsha1: bare("F3 0F A6 C8", HASH),
    xsha256: bare("F3 0F A6 D0", HASH),
  }),
};
