import type { Format } from "../../object/format.js";
import { FLAT_DESCRIPTION } from "./description.js";
import { encodeIntelHex, encodeSRecords } from "./hex-records.js";
import { writeFlat, writeRecords } from "./write.js";

export const BIN: Format = { ...FLAT_DESCRIPTION, write: writeFlat };

export const INTEL_HEX: Format = {
  ...FLAT_DESCRIPTION,
  name: "ith",
  extension: ".ith",
  write: (object, context) => writeRecords(object, context, encodeIntelHex),
};

export const S_RECORDS: Format = {
  ...FLAT_DESCRIPTION,
  name: "srec",
  extension: ".srec",
  write: (object, context) => writeRecords(object, context, encodeSRecords),
};
