// The program's side and TagLib's side of the tags module meet here.
#pragma once

#include <string>

#include "apps/tags/metadata.h"

namespace sone::app {

enum class Id3Version { v2_3, v2_4 };

/// No exception leaves these: the module and the program each have their own C++ library. Of MP4, the module knows the
/// fields and pictures, but neither chapters nor native items.
class TagModule {
 public:
  /// Tags that cannot be read count as none.
  virtual Tags read(int descriptor, TagFormat format) const noexcept = 0;
  /// Adds to the tags of a whole file. Returns 0, or the errno of the failure.
  virtual int write(int descriptor, TagFormat format, const Tags& tags, Id3Version version) const noexcept = 0;
  virtual std::string render_id3v2(const Tags& tags, Id3Version version) const noexcept = 0;
  virtual std::string render_id3v1(const Tags& tags) const noexcept = 0;

 protected:
  ~TagModule() = default;
};

}  // namespace sone::app

extern "C" const sone::app::TagModule* sone_tag_module();
