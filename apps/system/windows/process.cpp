#include "apps/system/process.h"

#include <algorithm>
#include <bit>

#include "apps/system/files.h"
#include "apps/system/windows/wide.h"

namespace sone::app {

int process_id() { return static_cast<int>(GetCurrentProcessId()); }

int usable_cores() {
  DWORD_PTR own = 0;
  DWORD_PTR all = 0;
  GetProcessAffinityMask(GetCurrentProcess(), &own, &all);
  return std::max(1, own != all ? std::popcount(own) : static_cast<int>(GetActiveProcessorCount(ALL_PROCESSOR_GROUPS)));
}

bool is_terminal(int descriptor) {
  DWORD mode = 0;
  return GetConsoleMode(handle_of(descriptor), &mode) != 0;  // _isatty() would also take NUL for one
}

/// A console takes UTF-16, whatever its code page. Files and pipes get the UTF-8.
bool write_text(int standard_stream, std::string_view utf8) {
  if (!is_terminal(standard_stream)) {
    const Descriptor stream = duplicate(standard_stream);
    return stream && write_fully(stream, {reinterpret_cast<const uint8_t*>(utf8.data()), utf8.size()});
  }
  const std::wstring wide = to_wide(utf8);
  DWORD written = 0;
  if (WriteConsoleW(handle_of(standard_stream), wide.data(), static_cast<DWORD>(wide.size()), &written, nullptr)) {
    return true;
  }
  set_errno();
  return false;
}

std::optional<size_t> terminal_columns() {
  CONSOLE_SCREEN_BUFFER_INFO screen{};
  if (!GetConsoleScreenBufferInfo(handle_of(kStandardError), &screen)) return std::nullopt;
  return screen.srWindow.Right - screen.srWindow.Left + 1;
}

/// By blanks, since a console need not know escape sequences.
std::string line_eraser() { return '\r' + std::string(terminal_columns().value_or(1) - 1, ' ') + '\r'; }

}  // namespace sone::app
