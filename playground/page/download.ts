import { FORMATS } from "../../src/output/formats.js";
import type { Answer, Program } from "../protocol.js";
import { byId, counted } from "./dom.js";

/** The button that saves the output file, and the label with the file's name and size. */
export class Download {
  private readonly button = byId<HTMLButtonElement>("download");
  private file: File | undefined = undefined;
  private isStale = false;
  private isWanted = false;

  constructor() {
    this.button.addEventListener("click", () => {
      this.isWanted = true;
      this.saveIfWanted();
    });
  }

  /** After an edit, a click waits for the new output, so that it never saves the old one. */
  markStale(): void {
    this.isStale = true;
  }

  offer({ object }: Answer, { format }: Program): void {
    const file = object && new File([object.slice()], `playground${FORMATS[format].extension || ".bin"}`);
    [this.file, this.isStale] = [file, false];
    this.button.disabled = file === undefined;
    byId("output").textContent = file === undefined ? "" : `${file.name} · ${counted(file.size, "byte")}`;
    this.saveIfWanted();
  }

  private saveIfWanted(): void {
    if (!this.isWanted || this.isStale) return;
    this.isWanted = false;
    if (this.file === undefined) return;
    const link = document.createElement("a");
    link.href = URL.createObjectURL(this.file);
    link.download = this.file.name;
    link.click();
    URL.revokeObjectURL(link.href);
  }
}
