#include "apps/system/shared_library.h"

#include <dlfcn.h>

#include "codec/status.h"

namespace sone::app {
namespace {

Error loader_error() { return unsupported(std::string("a library is missing: ") + dlerror()); }

}  // namespace

SharedLibrary::SharedLibrary(const std::string& name) : handle_(dlopen(name.c_str(), RTLD_LAZY)) {
  if (handle_ == nullptr) status_ = loader_error();
}

void* SharedLibrary::find_symbol(const char* name) {
  if (!status_) return nullptr;
  void* symbol = dlsym(handle_, name);
  if (symbol == nullptr) status_ = loader_error();
  return symbol;
}

}  // namespace sone::app
