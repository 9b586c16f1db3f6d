import { readFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { expect, it } from "vitest";
import { bin, has, ROOT, scratch, succeed } from "../support/tools.js";

/** What a user does: opens a source, mends it with a quick fix, renames a constant, and opens its include. */
const SESSION = `
local seen = {}
local function await(test) assert(vim.wait(120000, test, 20), "the server did not answer") end
local function ask(method, line, column, more)
  vim.api.nvim_win_set_cursor(0, { line, column })
  local params = vim.tbl_extend("force", vim.lsp.util.make_position_params(0, "utf-16"), more or {})
  return vim.tbl_values(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 120000))[1].result
end

local function session()
  vim.cmd("edit main.asm")
  await(function() return #vim.diagnostic.get(0) > 0 end)
  local message = vim.diagnostic.get(0)[1]
  seen.underlined = vim.fn.getline(message.lnum + 1):sub(message.col + 1, message.end_col)

  local place = { line = 1, character = 0 }
  local fixes = ask("codeAction", 2, 0, { range = { start = place, ["end"] = place }, context = { diagnostics = {} } })
  vim.lsp.util.apply_workspace_edit(fixes[1].edit, "utf-16")
  await(function() return #vim.diagnostic.get(0) == 0 end)
  seen.hover = ask("hover", 2, 7).contents.value

  seen.definition = vim.fn.fnamemodify(vim.uri_to_fname(ask("definition", 2, 16)[1].uri), ":t")
  vim.lsp.util.apply_workspace_edit(ask("rename", 2, 16, { newName = "TOTAL" }), "utf-16")
  seen.line = vim.fn.getline(2)

  vim.cmd("hide edit defs.inc")
  seen.inInclude = ask("hover", 1, 0).contents.value
end

local ok, failure = pcall(session)
io.stdout:write(vim.fn.json_encode(ok and seen or { failure = failure }))
vim.cmd("qall!")
`;

it.skipIf(!has("nvim"))("serves Neovim, set up with the lines of the docs", () => {
  const [, setup] = /```lua\n(.*?)```/s.exec(readFileSync(join(ROOT, "docs/editors.md"), "utf8"));
  const cwd = scratch({
    "init.lua": setup,
    "session.lua": SESSION,
    "main.asm": '%include "defs.inc"\r\n𝒳: mvo eax, COUNT\r\nHALF equ 21\r\n',
    "defs.inc": "COUNT equ 2 * HALF\n",
  });
  const homes = Object.fromEntries(
    ["CONFIG", "DATA", "STATE", "CACHE"].map((name) => [`XDG_${name}_HOME`, join(cwd, ".home")]),
  );
  const env = { ...homes, PATH: dirname(bin("jas-lsp")) + delimiter + process.env.PATH };
  const printed = succeed("nvim", ["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-c", "luafile session.lua"], {
    cwd,
    env,
  });
  expect(JSON.parse(printed)).toEqual({
    underlined: "mvo",
    hover: expect.stringContaining("b8 2a 00 00 00"),
    definition: "defs.inc",
    line: "𝒳: mov eax, TOTAL",
    inInclude: expect.stringMatching(/TOTAL.*= 42/s),
  });
});
