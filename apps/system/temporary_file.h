#pragma once

#include <string>

#include "apps/system/files.h"

namespace sone::app {

/// The hidden name of an output that is not whole yet. Unless publish() has renamed it, the file is removed when this
/// object goes, and when an interruption ends the program.
class TemporaryFile {
 public:
  TemporaryFile() = default;
  TemporaryFile(TemporaryFile&& other) noexcept : path_(std::exchange(other.path_, {})) {}
  ~TemporaryFile();

  /// Makes the file in the folder of `final_path`. Sets errno where it fails, as does publish().
  Descriptor create_beside(const std::string& final_path);
  bool publish(const std::string& final_path, bool replace);

  bool exists() const { return !path_.empty(); }

 private:
  std::string path_;
};

}  // namespace sone::app
