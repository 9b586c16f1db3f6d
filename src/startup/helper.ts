// The entry of the resident helper's bundle. The flags come first, since they hold for every thread that it starts.
import { setV8Flags } from "./v8-flags.js";

setV8Flags("long");
require("../resident/helper.js");
