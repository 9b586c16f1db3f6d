import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { describe, expect, it } from "vitest";
import { ROOT } from "../support/tools.js";

const read = (path: string) => readFileSync(join(ROOT, path), "utf8");

/** A page without its fenced blocks, in which `#` and brackets mean something else. */
const proseOf = (page: string) => read(page).replace(/^ *```.*\n[\s\S]*?^ *```$/gm, "");

/** The anchors that GitHub gives a page's headings. A repeated heading gets `-1`, `-2` and so on. */
function anchorsOf(page: string): string[] {
  const slugs = [...proseOf(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .replace(/\]\(.*?\)/g, "")
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );
  return slugs.map((slug, i) => {
    const earlier = slugs.slice(0, i).filter((other) => other === slug).length;
    return earlier === 0 ? slug : `${slug}-${earlier}`;
  });
}

function relativeLinksOf(page: string) {
  const withoutCode = proseOf(page).replace(/(`+)[\s\S]+?\1/g, "");
  return [...withoutCode.matchAll(/\]\(([^)\s]+)\)/g)]
    .map(([, link]) => link)
    .filter((link) => !/^[a-z]+:/.test(link))
    .map((link) => {
      const [path, anchor] = link.split("#");
      return { link: `${page}: ${link}`, file: path === "" ? page : posix.join(posix.dirname(page), path), anchor };
    });
}

/** npm packs these whatever `files` says. */
const ALWAYS_PACKED = ["README.md", "LICENSE", "package.json"];
const packed: string[] = [...ALWAYS_PACKED, ...JSON.parse(read("package.json")).files];

function isShipped(file: string): boolean {
  const isWithin = (entry: string) => `${file}/`.startsWith(`${entry}/`);
  return packed.some(isWithin) && !packed.some((entry) => entry.startsWith("!") && isWithin(entry.slice(1)));
}

describe("each relative link in the manual", () => {
  const docs = readdirSync(join(ROOT, "docs"), { recursive: true }).map((path) => `docs/${path}`);
  const pages = ["README.md", "CONTRIBUTING.md", "examples/README.md", ...docs.filter((path) => path.endsWith(".md"))];
  const links = pages.flatMap(relativeLinksOf);
  const linksWhere = (isBroken) => links.filter(isBroken).map(({ link }) => link);

  it("is found", () => {
    expect(links.length).toBeGreaterThan(pages.length);
  });

  it("leads to a file that the package ships", () => {
    expect(linksWhere(({ file }) => !existsSync(join(ROOT, file)) || !isShipped(file))).toEqual([]);
  });

  it("names a heading that its page has", () => {
    expect(linksWhere(({ file, anchor }) => anchor !== undefined && !anchorsOf(file).includes(anchor))).toEqual([]);
  });
});
