// Libraries that are loaded on first use. Together, libsndfile, soxr, TagLib and the rest take longer to load than
// several seconds of audio take to decode, and most jobs need none of them. A build without SONE_LOAD_ON_DEMAND links
// them.
#pragma once

#include <string>

#include "program_config.h"
#include "sone/result.h"

namespace sone::app {

#if SONE_LOAD_ON_DEMAND

/// Declares a member that points to the function of this name in the SharedLibrary `library`.
#define SONE_IMPORT(library, function) decltype(&::function) function = (library).find<decltype(::function)>(#function)

/// Stays loaded until the program ends.
class SharedLibrary {
 public:
  /// If nothing is at a path that ends in a soname, the system is asked for that soname.
  explicit SharedLibrary(const std::string& path);

  template <typename Function>
  Function* find(const char* name) {
    return reinterpret_cast<Function*>(find_symbol(name));
  }
  /// Whether the library and all that was sought in it were found.
  const Status& status() const { return status_; }

 private:
  void* find_symbol(const char* name);

  void* handle_;
  Status status_;
};

/// The path of one of the program's own modules.
std::string module_path(const std::string& name);

#else

#define SONE_IMPORT(library, function) decltype(&::function) function = &::function

class SharedLibrary {
 public:
  explicit SharedLibrary(const std::string& /*path*/) {}
  Status status() const { return {}; }
};

inline std::string module_path(const std::string& name) { return name; }

#endif

}  // namespace sone::app
