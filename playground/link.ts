import { FORMATS } from "../src/output/formats.js";
import type { Bits } from "../src/settings/settings.js";
import { LONGEST_SOURCE, type Program } from "./protocol.js";

/**
 * A link's fragment reads `dialect=nasm&format=elf64&bits=32&source=…`, where `bits` may be left out. The source is
 * UTF-8, compressed in zlib's format, whose checksum shows damage, and written in the base 64 of URLs.
 */

/** A UTF-16 code unit takes at most three bytes, and base 64 makes four characters of those. */
const MOST_BYTES = LONGEST_SOURCE * 3;
const LONGEST_FRAGMENT = LONGEST_SOURCE * 4 + 1000;
/** Compressed data can grow a thousandfold, so it is inflated in pieces of this size, and measured after each. */
const PIECE_SIZE = 1024;

export const MODES: readonly Bits[] = [16, 32, 64];

/** Its message is for the user. */
export class LinkError extends Error {}

const tooLarge = (): LinkError =>
  new LinkError(
    `This link holds more than the ${LONGEST_SOURCE.toLocaleString("en")} characters that a source may have.`,
  );
const damaged = (): LinkError => new LinkError("This link is damaged. It may have been cut short when it was copied.");

export async function fragmentOf({ source, dialect, bits, format }: Program): Promise<string> {
  const stream = new Blob([source]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const text = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return `dialect=${dialect}&format=${format}${bits === undefined ? "" : `&bits=${bits}`}&source=${text}`;
}

async function inflate(text: string): Promise<string> {
  const bytes = Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (each) => each.charCodeAt(0));
  const pieces = new ReadableStream<BufferSource>({
    start(controller) {
      for (let at = 0; at < bytes.length; at += PIECE_SIZE) controller.enqueue(bytes.subarray(at, at + PIECE_SIZE));
      controller.close();
    },
  });
  const reader = pieces.pipeThrough(new DecompressionStream("deflate")).getReader();
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let [source, size] = ["", 0];
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    size += piece.value.length;
    if (size > MOST_BYTES) {
      await reader.cancel();
      throw tooLarge();
    }
    source += decoder.decode(piece.value, { stream: true });
  }
  return source + decoder.decode();
}

/** Reads a fragment without its `#`. It throws a `LinkError` for any that holds no program. */
export async function programOf(fragment: string): Promise<Program> {
  if (fragment.length > LONGEST_FRAGMENT) throw tooLarge();
  const fields = new URLSearchParams(fragment);
  const [dialect, text] = [fields.get("dialect"), fields.get("source")];
  const format = Object.values(FORMATS).find(({ name }) => name === fields.get("format"))?.name;
  const bits = MODES.find((mode) => `${mode}` === fields.get("bits"));
  if (dialect !== "nasm" && dialect !== "gnu") throw damaged();
  if (!text || format === undefined || (bits === undefined && fields.has("bits"))) throw damaged();
  const source = await inflate(text).catch((error: unknown) => {
    throw error instanceof LinkError ? error : damaged();
  });
  if (source.length > LONGEST_SOURCE) throw tooLarge();
  return { source, dialect, bits, format };
}
