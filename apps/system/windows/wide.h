// Windows' own calls, which take and give UTF-16.
#pragma once

#include <io.h>
#include <windows.h>

#include <string>
#include <string_view>

namespace sone::app {

/// Bytes that are not UTF-8 become U+FFFD.
inline std::wstring to_wide(std::string_view utf8) {
  std::wstring wide(utf8.size(), 0);
  const int size = static_cast<int>(utf8.size());
  wide.resize(MultiByteToWideChar(CP_UTF8, 0, utf8.data(), size, wide.data(), size));
  return wide;
}

inline std::string from_wide(std::wstring_view wide) {
  std::string utf8(3 * wide.size(), 0);
  const int size = static_cast<int>(wide.size());
  utf8.resize(WideCharToMultiByte(CP_UTF8, 0, wide.data(), size, utf8.data(), 3 * size, nullptr, nullptr));
  return utf8;
}

inline HANDLE handle_of(int descriptor) { return reinterpret_cast<HANDLE>(_get_osfhandle(descriptor)); }

/// Sets errno by the call of Windows that has just failed.
void set_errno();

}  // namespace sone::app
