import { spawnSync } from "node:child_process";
import { type Bench, ours } from "../bench.js";
import type { Row } from "../row.js";
import { assertSameObject } from "../same.js";

const PROGRAM = `#include <iostream>
#include <nlohmann/json.hpp>
using nlohmann::json;
int main() {
  json value = json::parse(std::cin);
  json copy = json::from_cbor(json::to_cbor(value));
  std::cout << json::diff(value, copy).dump(2) << value.flatten();
  std::cout << json::from_msgpack(json::to_msgpack(value)).patch(copy);
}
`;

const QUICK_PROGRAM = "#include <vector>\nint main() { return std::vector<int>(3).at(1); }\n";

function gnuRow(name: string, flags: string[]): Row {
  return {
    name,
    description: `what \`g++ ${flags.join(" ")}\` prints for a program that uses nlohmann/json`,
    run(bench: Bench): void {
      bench.write("json.cc", bench.options.quick ? QUICK_PROGRAM : PROGRAM);
      bench.write("empty.js", "");
      if (spawnSync("g++", ["-S", "-masm=intel", ...flags, "json.cc"], { cwd: bench.folder }).status !== 0) {
        bench.print("not measured: it needs g++ and nlohmann-json3-dev");
        return;
      }
      const [jas, gas, node] = bench.race([
        { name: "jas-as", commands: [[ours("jas-as"), "json.s", "-o", "jas.o"]] },
        {
          name: "GNU as",
          peer: true,
          commands: [["as", "json.s", "-o", "as.o"]],
          check: () => assertSameObject(bench.read("jas.o"), bench.read("as.o"), "GNU as"),
        },
        { name: "empty Node.js process", commands: [["node", "empty.js"]] },
      ]);
      const allowed = gas.seconds && node.seconds && gas.seconds + node.seconds;
      bench.target("time, jas-as over GNU as plus an empty process", jas.seconds, allowed, "at most", 1);
    },
  };
}

export const gnu: Row[] = [gnuRow("gnu", ["-O0"]), gnuRow("gnu-debug", ["-O2", "-g"])];
