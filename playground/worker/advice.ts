import { FORMATS } from "../../src/output/formats.js";
import type { FormatName } from "../../src/settings/format-name.js";
import type { FixableMessage } from "../protocol.js";

/** A message's help for a page that has menus and no flags, with the choice that follows it, if there is one. */
export function adviceFor(help: string | undefined): Pick<FixableMessage, "help" | "choice"> {
  if (help === undefined) return { help };
  if (help.includes("--limit-"))
    return { help: "the playground's limits are far lower than those of the `jas` command" };
  if (help.includes("pass `--syntax gnu`")) {
    const choice = { title: "Switch to GNU Intel", chosen: { dialect: "gnu" } } as const;
    return { help: "choose the dialect GNU Intel", choice };
  }
  const [flag, format] = /pass `-f (\w+)`/.exec(help) ?? [];
  if (flag === undefined || !Object.hasOwn(FORMATS, format)) return { help };
  return {
    help: help.replace(flag, `choose the format \`${format}\``),
    choice: { title: `Switch to \`${format}\``, chosen: { format: format as FormatName } },
  };
}
