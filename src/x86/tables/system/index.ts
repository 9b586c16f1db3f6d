import type { Extension } from "../row.js";
import { cache } from "./cache.js";
import { cet } from "./cet.js";
import { cyrix } from "./cyrix.js";
import { directStore } from "./direct-store.js";
import { fred } from "./fred.js";
import { hintNop } from "./hint-nop.js";
import { lwp } from "./lwp.js";
import { monitor } from "./monitor.js";
import { movrs } from "./movrs.js";
import { mpx } from "./mpx.js";
import { msr } from "./msr.js";
import { padlock } from "./padlock.js";
import { processor } from "./processor.js";
import { protection } from "./protection.js";
import { raoInt } from "./rao-int.js";
import { retired } from "./retired.js";
import { sev } from "./sev.js";
import { sgx } from "./sgx.js";
import { svm } from "./svm.js";
import { tdx } from "./tdx.js";
import { tsx } from "./tsx.js";
import { uintr } from "./uintr.js";
import { vmx } from "./vmx.js";
import { x87 } from "./x87.js";
import { xsave } from "./xsave.js";

export const system: readonly Extension[] = [
  x87,
  protection,
  processor,
  cache,
  xsave,
  cet,
  msr,
  monitor,
  tsx,
  mpx,
  vmx,
  svm,
  sev,
  sgx,
  tdx,
  fred,
  uintr,
  directStore,
  raoInt,
  movrs,
  lwp,
  padlock,
  cyrix,
  retired,
  hintNop,
];
