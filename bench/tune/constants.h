// The members of Tunings, by name.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "encoder/tuning.h"

namespace sone::bench {

struct Constant {
  std::string_view name;
  float Tunings::*member;
};

/// Those that match a pattern with the shell's wildcards. None is an error.
std::vector<Constant> find_constants(const std::string& pattern);

/// "NAME=VALUE ..." for each constant that is not at its default; "defaults" if there is none.
std::string describe_changes(const Tunings& tuning);

}  // namespace sone::bench
