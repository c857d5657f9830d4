#include "apps/system/temporary_file.h"

#include <cerrno>

#include "apps/system/interruption.h"
#include "apps/system/process.h"
#include "apps/system/text.h"

namespace sone::app {

TemporaryFile::~TemporaryFile() {
  if (path_.empty()) return;
  const UnfinishedFiles unfinished;
  remove_file(path_);
  unfinished.paths().erase(path_);
}

Descriptor TemporaryFile::create_beside(const std::string& final_path) {
  const UnfinishedFiles unfinished;
  static int created = 0;
  while (true) {
    const std::string path = text("{}.sone-{}-{}.part", folder_of(final_path), process_id(), created++);
    Descriptor file = open_file(path, Access::create_new);
    if (file) unfinished.paths().insert(path_ = path);
    if (file || errno != EEXIST) return file;
  }
}

bool TemporaryFile::publish(const std::string& final_path, bool replace) {
  const UnfinishedFiles unfinished;
  if (!rename_file(path_, final_path, replace)) return false;
  unfinished.paths().erase(std::exchange(path_, {}));
  return true;
}

}  // namespace sone::app
