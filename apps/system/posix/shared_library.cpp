#include "apps/system/shared_library.h"

#include <dlfcn.h>

#include "apps/system/files.h"
#include "apps/system/text.h"
#include "codec/status.h"

namespace sone::app {
namespace {

Error loader_error() { return unsupported(std::string("a library is missing: ") + dlerror()); }

}  // namespace

SharedLibrary::SharedLibrary(const std::string& path) : handle_(dlopen(path.c_str(), RTLD_LAZY)) {
  const bool has_soname = !path.ends_with(".so");
  if (handle_ == nullptr && has_soname) handle_ = dlopen(path.substr(folder_of(path).size()).c_str(), RTLD_LAZY);
  if (handle_ == nullptr) status_ = loader_error();
}

void* SharedLibrary::find_symbol(const char* name) {
  if (!status_) return nullptr;
  void* symbol = dlsym(handle_, name);
  if (symbol == nullptr) status_ = loader_error();
  return symbol;
}

std::string module_path(const std::string& name) {
  const std::string program = resolve_links("/proc/self/exe");
  std::string path;
  for (const char* place : {"lib/sone", "../lib/sone", SONE_INSTALLED_MODULES}) {
    path = text("{}{}/{}.so", folder_of(program), place, name);
    if (status_of(path)) break;
  }
  return path;
}

}  // namespace sone::app
