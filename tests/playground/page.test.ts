import { readFileSync } from "node:fs";
import { request, type Server } from "node:http";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { buildPlayground } from "../../playground/server/build.js";
import { serve } from "../../playground/server/serve.js";
import { FORMATS } from "../../src/output/formats.js";
import { has, nasm, scratch, succeed } from "../support/tools.js";

let server: Server;
let origin: string;

beforeAll(async () => {
  const folder = join(scratch({ "beside.txt": "not built" }), "site");
  await buildPlayground(folder);
  server = await serve(folder, 0);
  origin = `http://127.0.0.1:${server.address().port}`;
});

afterAll(() => {
  server.closeAllConnections();
  server.close();
});

describe("the server", () => {
  const statusOf = (path, options = {}) =>
    new Promise((resolve, reject) => {
      request(origin, { path, ...options }, (response) => resolve(response.resume().statusCode))
        .on("error", reject)
        .end();
    });

  it("listens on the loopback address", () => {
    expect(server.address().address).toBe("127.0.0.1");
  });

  it("serves the built files and nothing else", async () => {
    const paths = ["/", "/worker.js?x", "/NOTICES.txt", "/../beside.txt", "/%2e%2e/beside.txt", "/package.json"];
    expect(await Promise.all(paths.map((path) => statusOf(path)))).toEqual([200, 200, 200, 404, 404, 404]);
    expect(await statusOf("/", { method: "POST" })).toBe(405);
    expect(await statusOf("/", { headers: { host: "other.invalid" } })).toBe(403);
  });
});

describe.skipIf(!has("chromium", "nasm"))("the page", () => {
  let browser: Browser;
  let page: Page;
  /** Errors, breaches of the security policy, and requests for anything but the page's own files. */
  const incidents = [];

  const shown = () => page.waitForSelector("body[data-state=shown]");
  const textOf = (selector) => page.locator(selector).textContent();
  const textsOf = async (selector) => (await page.locator(selector).allTextContents()).map((text) => text.trim());
  const focused = () => page.evaluate(() => document.activeElement.id);
  const fragmentFor = (source) => `dialect=nasm&format=elf64&source=${deflateSync(source).toString("base64url")}`;

  async function open(fragment = "") {
    await page.goto("about:blank");
    await page.goto(`${origin}/#${fragment}`);
    await shown();
  }

  async function enter(source) {
    await page.getByRole("textbox", { name: "Source" }).focus();
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.insertText(source);
    await page.waitForFunction(() => document.querySelector("#example").value === "");
    await shown();
  }

  async function choose(choices) {
    for (const [menu, value] of Object.entries(choices)) await page.selectOption(`#${menu}`, value);
    await shown();
  }

  beforeAll(async () => {
    const executablePath = succeed("sh", ["-c", "command -v chromium"]).trim();
    browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
    page = await browser.newPage({ permissions: ["clipboard-read", "clipboard-write"] });
    page.setDefaultTimeout(90_000);
    page.on("pageerror", (error) => incidents.push(error.message));
    page.on("console", (message) => message.type() === "error" && incidents.push(message.text()));
    page.on("request", (sent) => new URL(sent.url()).origin === origin || incidents.push(sent.url()));
    await open();
  });

  afterEach(() => expect(incidents.splice(0)).toEqual([]));
  afterAll(() => browser?.close());

  it("opens with an example, and offers every format", async () => {
    expect(await textOf("#status")).toBe("No problems");
    expect(await textsOf(".card h3")).toEqual(["REX prefix", "Opcode", "ModRM", "SIB", "Displacement"]);
    expect(await textsOf("#format option")).toEqual(Object.keys(FORMATS));
  });

  it("lists each line's address and bytes, and colours the source", async () => {
    await enter("start: nop ; 🙂\nlock add dword [r8+rcx*4+8], 1000\nret");
    expect(await textsOf(".row .address")).toEqual(["0000", "0001", "000b"]);
    expect(await textsOf(".row .bytes")).toEqual(["90", "f0 41 81 44 88 08 e8 03 00 00", "c3"]);
    expect(await textsOf(".cm-line .register")).toEqual(["r8", "rcx"]);
    expect(await textsOf(".cm-line .comment")).toEqual(["; 🙂"]);
  });

  it("highlights each side from the other, and gives each part a colour", async () => {
    await enter("nop\nlock add dword [r8+rcx*4+8], 1000\nret");
    await page.locator(".cm-line").first().hover();
    expect(await textsOf(".row.marked .bytes")).toEqual(["90"]);
    await page.locator(".row").nth(1).hover();
    expect(await textOf(".cm-line.marked")).toContain("lock add");
    expect(await textsOf(".card .hex")).toEqual(["f0", "41", "81", "44", "88", "08", "e8 03 00 00"]);
    const colours = (selector) => page.$$eval(selector, (all) => all.map((each) => getComputedStyle(each).color));
    expect(new Set(await colours(".card .hex")).size).toBe(7);
    expect(await colours(".explained .part")).toEqual(await colours(".card .hex"));
    await page.mouse.move(0, 0);
    expect(await textOf(".cm-line.marked")).toBe("ret");
  });

  it("scrolls each side to what the other points at", async () => {
    await enter(`cld\n${"nop\n".repeat(200)}ret`);
    const isInSight = async (inner, outer) => {
      const [line, pane] = [await page.locator(inner).boundingBox(), await page.locator(outer).boundingBox()];
      return line.y >= pane.y && line.y + line.height <= pane.y + pane.height;
    };
    expect(await isInSight(".row.marked", "#listing")).toBe(true);
    await page.locator(".row").first().hover();
    await page.locator(".cm-line.marked", { hasText: "cld" }).waitFor();
    expect(await isInSight(".cm-line.marked", "#editor")).toBe(true);
    await page.mouse.move(0, 0);
  });

  it("works from the keyboard, and lets Tab out of the editor", async () => {
    await enter("%macro two 0\npush rax\npop rbx\n%endmacro\ntwo\nret");
    await page.keyboard.press("Tab");
    expect(await focused()).toBe("listing");
    for (const key of ["Home", "ArrowDown"]) await page.keyboard.press(key);
    expect([await textOf(".summary .statement"), await textOf(".cm-line.marked")]).toEqual(["pop rbx", "two"]);
    await page.keyboard.press("Enter");
    expect(await focused()).toBe("editor");
    await page.keyboard.press("Shift+Tab");
    expect(await focused()).toBe("download");
  });

  it("shows an error in place, and applies its fix", async () => {
    await enter("mov eax, bl");
    expect(await textsOf(".cm-lintRange-error")).toContain("bl");
    expect(await page.getAttribute(".cm-line", "data-message")).toBe("operands differ in size");
    expect(await page.isDisabled("#download")).toBe(true);
    await page.getByRole("button", { name: "movzx" }).click();
    await shown();
    expect(await textsOf(".row .bytes")).toEqual(["0f b6 c3"]);
  });

  it.each([
    [".intel_syntax noprefix\nret # done", "Switch to GNU Intel", "c3"],
    ["org 0x7c00\nhere: mov si, here", "Switch to bin", "be 00 7c"],
  ])("offers the choice that %j needs", async (source, name, bytes) => {
    await open(fragmentFor(source));
    expect(await textOf("#messages")).not.toContain("pass ");
    await page.getByRole("button", { name }).click();
    await shown();
    expect([await textOf("#status"), await textsOf(".row .bytes")]).toEqual(["No problems", [bytes]]);
  });

  it("refuses a source that is too long, and says so until the next edit", async () => {
    await open(fragmentFor("nop"));
    await page.getByRole("textbox", { name: "Source" }).focus();
    await page.evaluate(() => navigator.clipboard.writeText("nop\n".repeat(25_001)));
    await page.keyboard.press("ControlOrMeta+v");
    await page.getByText("at most 100,000 characters").waitFor();
    await enter("ret");
    expect(await page.isVisible("#notice")).toBe(false);
  });

  it("shows a check in place", async () => {
    await choose({ example: "Bugs that checks find" });
    expect(await textOf("#messages")).toContain("[misaligned-call]");
    expect((await textsOf(".cm-line[data-severity=warning]")).join()).toContain("call    puts");
  });

  it("follows the dialect, mode and format, and downloads the output", async () => {
    await enter("inc eax # GNU's comment");
    await choose({ dialect: "gnu", format: "elf32" });
    expect(await textsOf(".row .bytes")).toEqual(["40"]);
    await enter("inc eax\njmp $");
    await choose({ dialect: "nasm", format: "bin" });
    // The click comes before the answer for the new mode, and must wait for it.
    await page.selectOption("#mode", "64");
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
    expect(download.suggestedFilename()).toBe("playground.bin");
    expect(new Uint8Array(readFileSync(await download.path()))).toEqual(nasm("bits 64\ninc eax\njmp $", ["-f", "bin"]));
  });

  it("makes a link that brings back the source and the choices", async () => {
    await enter('db "é🙂"');
    await choose({ dialect: "nasm", format: "win32", mode: "16" });
    await page.click("#copy-link");
    await page.getByRole("button", { name: "Copied" }).waitFor();
    await open((await page.evaluate(() => navigator.clipboard.readText())).split("#")[1]);
    expect(await textOf(".cm-content")).toBe('db "é🙂"');
    expect([await page.inputValue("#format"), await page.inputValue("#mode")]).toEqual(["win32", "16"]);
  });

  it("says what is wrong with a bad link, and keeps the source", async () => {
    await open(fragmentFor("nop").slice(0, -3));
    expect(await textOf("#notice-text")).toMatch(/^This link is damaged.*example instead/);
    await enter("cld");
    const cases = [
      ["%%%", "damaged"],
      [fragmentFor("nop").replace("elf64", "constructor"), "damaged"],
      [fragmentFor(Buffer.from([0xff])), "damaged"],
      [fragmentFor(" ".repeat(100_001)), "more than the 100,000 characters"],
      [fragmentFor(Buffer.alloc(20_000_000)), "more than the 100,000 characters"],
      ["x".repeat(500_000), "more than the 100,000 characters"],
    ];
    await page.waitForFunction((old) => !location.hash.endsWith(old), fragmentFor("nop").slice(0, -3));
    for (const [fragment, words] of cases) {
      await page.click("#dismiss");
      await page.evaluate((hash) => location.assign(`#${hash}`), fragment);
      await page.waitForSelector("#notice");
      expect(await textOf("#notice-text")).toContain(words);
    }
    expect(await textOf(".cm-content")).toBe("cld");
  });

  it("shows markup in a source as text, and its policy refuses any", async () => {
    const markup = "<marquee>x</marquee>";
    await enter(`%warning ${markup}\nsection ${markup}\ndb "${markup}"`);
    for (const part of ["#messages", ".section", ".row", ".summary"]) expect(await textOf(part)).toContain(markup);
    expect(await page.locator("marquee").count()).toBe(0);
    const written = page.evaluate((text) => document.body.insertAdjacentHTML("beforeend", text), markup);
    await expect(written).rejects.toThrow("TrustedHTML");
    expect(incidents.splice(0).join()).toContain("TrustedHTML");
  });

  it("fits a phone's width, and has a dark theme", async () => {
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const light = await background();
    await page.emulateMedia({ colorScheme: "dark" });
    await page.setViewportSize({ width: 360, height: 720 });
    await enter("vaddps zmm0{k1}{z}, zmm1, [rax + rbx*8 + 0x12345678]");
    expect(await background()).not.toBe(light);
    const overflow = (all) => all.map((each) => each.scrollWidth - each.clientWidth);
    expect(await page.$$eval("html, #listing, #breakdown", overflow)).toEqual([0, 0, 0]);
  });

  it("ends a worker that gives no answer, and goes on with a new one", async () => {
    const silent = { contentType: "text/javascript", body: 'postMessage("ready")' };
    await page.route("**/worker.js", (route) => route.fulfill(silent), { times: 1 });
    await open();
    expect(await textOf("#messages")).toContain("gave no answer within 6 seconds");
    await enter("nop");
    expect(await textsOf(".row .bytes")).toEqual(["90"]);
    expect(page.workers()).toHaveLength(1);
  });
});
