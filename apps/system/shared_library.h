// Libraries that are loaded on first use. Together, libsndfile, soxr and TagLib take longer to load than several
// seconds of audio take to decode, and most jobs need none of them.
#pragma once

#include <string>

#include "sone/result.h"

/// Declares a member that points to the function of this name in the SharedLibrary `library`.
#define SONE_IMPORT(library, function) decltype(&::function) function = (library).find<decltype(::function)>(#function)

namespace sone::app {

/// Stays loaded until the program ends.
class SharedLibrary {
 public:
  explicit SharedLibrary(const std::string& name);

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

}  // namespace sone::app
