import type { Extension } from "../row.js";
import { addressedBy, bare } from "./row-builders.js";

export const svm: Extension = {
  title: "SVM: AMD virtualization",
  feature: "SVM",
  table: () => ({
    vmrun: addressedBy("", "0F 01 D8", "flow=system"),
    vmmcall: bare("0F 01 D9", "flow=system"),
    vmload: addressedBy("", "0F 01 DA", "writes=fs,gs"),
    vmsave: addressedBy("", "0F 01 DB", "reads=fs,gs"),
    stgi: bare("0F 01 DC"),
    clgi: bare("0F 01 DD"),
    skinit: [["<eax>", "ZO", "0F 01 DE", "access=r flow=return df=clear"]],
    invlpga: addressedBy(", ecx", "0F 01 DF", "reads=ecx"),
  }),
};
