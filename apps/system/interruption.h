// Ctrl-C, and the system's other ways to end a program: SIGINT, SIGTERM, SIGHUP and SIGQUIT, or on Windows Ctrl-Break
// and the closing of the console.
#pragma once

#include <set>
#include <string>

#include "apps/system/files.h"

namespace sone::app {

/// The list of files that an interruption removes. While this object lives, an interruption waits, so a file and its
/// entry can be made or removed together.
class UnfinishedFiles {
 public:
  UnfinishedFiles();
  UnfinishedFiles(const UnfinishedFiles&) = delete;
  ~UnfinishedFiles();

  std::set<std::string>& paths() const;
};

/// Removes those files, and ends the program without a word, as shells expect when the reader of its output has gone.
[[noreturn]] void end_for_closed_pipe();

/// From now on an interruption only asks the program to stop, which is the ordinary end of a recording. If one comes
/// again a second or more later, the program is taken to be stuck, and ends.
Status listen_for_stop_request();

/// Waits until the pipe can be read or a stop has been requested. After a request, tells how many bytes the pipe holds.
std::optional<size_t> wait_for_input_or_stop(const Descriptor& pipe);

}  // namespace sone::app
