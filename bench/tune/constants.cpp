#include "bench/tune/constants.h"

#include <fnmatch.h>

#include <stdexcept>

#include "apps/system/text.h"

namespace sone::bench {
namespace {

#define SONE_NAME_CONSTANT(name, value) {#name, &Tunings::name},
const Constant kConstants[] = {SONE_TUNING_CONSTANTS(SONE_NAME_CONSTANT)};
#undef SONE_NAME_CONSTANT

}  // namespace

std::vector<Constant> find_constants(const std::string& pattern) {
  std::vector<Constant> found;
  for (const Constant& constant : kConstants) {
    if (fnmatch(pattern.c_str(), std::string(constant.name).c_str(), 0) == 0) found.push_back(constant);
  }
  if (found.empty()) throw std::runtime_error("no constant is called " + pattern + "; --list names them");
  return found;
}

std::string describe_changes(const Tunings& tuning) {
  const Tunings defaults;
  std::string line;
  for (const auto& [name, member] : kConstants) {
    if (tuning.*member != defaults.*member)
      line += app::text("{}{}={:.4g}", line.empty() ? "" : " ", name, tuning.*member);
  }
  return line.empty() ? "defaults" : line;
}

}  // namespace sone::bench
