import type { Format } from "../../object/format.js";
import { flatAddresses } from "./addresses.js";
import { FLAT_DESCRIPTION } from "./description.js";
import { encodeIntelHex, encodeSRecords } from "./hex-records.js";
import { writeFlat, writeRecords } from "./write.js";

export const BIN: Format = { ...FLAT_DESCRIPTION, write: writeFlat, sectionAddresses: flatAddresses };

export const INTEL_HEX: Format = {
  ...BIN,
  name: "ith",
  extension: ".ith",
  write: (object, context) => writeRecords(object, context, encodeIntelHex),
};

export const S_RECORDS: Format = {
  ...BIN,
  name: "srec",
  extension: ".srec",
  write: (object, context) => writeRecords(object, context, encodeSRecords),
};
