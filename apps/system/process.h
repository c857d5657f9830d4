// The running program and its terminal, as each system has them: see posix/process.cpp and windows/process.cpp.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace sone::app {

int process_id();
/// Those that this process may use, which may be fewer than the machine has.
int usable_cores();

bool is_terminal(int descriptor);
/// Writes UTF-8 to standard output or standard error, at once. Sets errno where it fails.
bool write_text(int standard_stream, std::string_view utf8);
/// Of the terminal on standard error.
std::optional<size_t> terminal_columns();
/// Text that blanks the cursor's line on that terminal, and goes to its start.
std::string line_eraser();

}  // namespace sone::app
