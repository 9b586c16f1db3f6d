/** C++ programs whose templates make megabytes of assembly from a few lines. */
export interface CppProgram {
  readonly name: string;
  readonly description: string;
  readonly text: string;
}

export const CPP_PROGRAMS: readonly CppProgram[] = [
  {
    name: "json",
    description: "a program that uses nlohmann/json",
    text: `#include <iostream>
#include <nlohmann/json.hpp>
using nlohmann::json;
int main() {
  json value = json::parse(std::cin);
  json copy = json::from_cbor(json::to_cbor(value));
  std::cout << json::diff(value, copy).dump(2) << value.flatten();
  std::cout << json::from_msgpack(json::to_msgpack(value)).patch(copy);
}
`,
  },
  {
    name: "regex",
    description: "a program that uses the standard regular expressions and containers",
    text: `#include <algorithm>
#include <deque>
#include <future>
#include <iostream>
#include <map>
#include <random>
#include <regex>
#include <unordered_map>
template <class Char> int count(const std::basic_string<Char>& text) {
  std::basic_regex<Char> word(text);
  std::map<std::basic_string<Char>, int> counts;
  std::unordered_map<std::basic_string<Char>, std::deque<long>> places;
  using Matches = std::regex_iterator<typename std::basic_string<Char>::const_iterator>;
  for (Matches match(text.begin(), text.end(), word), end; match != end; ++match) {
    counts[std::regex_replace(match->str(), word, text)]++;
    places[match->str()].push_back(match->position());
  }
  std::mt19937 random(counts.size());
  for (auto& [name, list] : places) {
    std::shuffle(list.begin(), list.end(), random);
    std::stable_sort(list.begin(), list.end());
  }
  return std::regex_match(text, word) + places.size();
}
int main(int, char** arguments) {
  std::string text = arguments[1];
  auto wide = std::async(count<wchar_t>, std::wstring(text.begin(), text.end()));
  std::cout << count(text) + wide.get();
}
`,
  },
];

/** Stands in for each of them in the quick mode. */
export const QUICK_PROGRAM =
  "template <class T> T twice(T x) { return x + x; }\nint main(int n, char**) { return twice(n); }\n";
