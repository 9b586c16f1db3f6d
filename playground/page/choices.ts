import { FORMATS } from "../../src/output/formats.js";
import type { FormatName } from "../../src/settings/format-name.js";
import { MODES } from "../link.js";
import type { Chosen, Program } from "../protocol.js";
import { byId } from "./dom.js";

/** The menus for the dialect, the mode and the format. */
export class Choices {
  private readonly dialect = byId<HTMLSelectElement>("dialect");
  private readonly mode = byId<HTMLSelectElement>("mode");
  private readonly format = byId<HTMLSelectElement>("format");

  constructor(onChange: () => void) {
    this.mode.append(new Option("", ""), ...MODES.map((bits) => new Option(`${bits}-bit`, `${bits}`)));
    this.format.append(...Object.keys(FORMATS).map((name) => new Option(name)));
    for (const menu of [this.dialect, this.mode, this.format]) {
      menu.addEventListener("change", () => {
        this.nameDefaultMode();
        onChange();
      });
    }
  }

  get chosen(): Chosen {
    return {
      dialect: this.dialect.value as Program["dialect"],
      bits: MODES.find((bits) => `${bits}` === this.mode.value),
      format: this.format.value as FormatName,
    };
  }

  choose({ dialect, bits, format }: Chosen): void {
    this.dialect.value = dialect;
    this.mode.value = `${bits ?? ""}`;
    this.format.value = format;
    this.nameDefaultMode();
  }

  private nameDefaultMode(): void {
    this.mode.options[0].text = `Auto (${FORMATS[this.chosen.format].bits})`;
  }
}
