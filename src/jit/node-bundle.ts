// Both of the package's entry points, as the one file that Node.js loads.
import { setHostDescriber } from "../builder/host-cpu.js";
import { hostCpu } from "./host-features.js";

export * as index from "../library/index.js";
export * as jit from "./index.js";

// With the JIT at hand, `Assembler` and `assemble` can take `cpu: "host"` too.
setHostDescriber(hostCpu);
