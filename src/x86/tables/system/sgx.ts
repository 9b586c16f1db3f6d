import type { Extension } from "../row.js";
import { bare } from "./row-builders.js";

export const sgx: Extension = {
  title: "SGX: enclaves",
  feature: "SGX reads=eax may-write=eax may-update=rbx,rcx,rdx",
  table: () => ({
    encls: bare("NP 0F 01 CF"),
    enclu: bare("NP 0F 01 D7"),
    enclv: bare("NP 0F 01 C0"),
  }),
};
