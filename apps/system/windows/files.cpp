// Descriptors are the C library's, but files are opened, read and written by Windows' own calls. So they can be renamed
// and removed while they are open, and no byte is translated as text.
#include "apps/system/files.h"

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <system_error>

#include "apps/system/paths.h"
#include "apps/system/text.h"
#include "apps/system/windows/wide.h"

namespace sone::app {
namespace {

constexpr DWORD kShareAll = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
constexpr size_t kMostBytesInOneCall = 1 << 30;

/// Calls a function of Windows that fills a buffer with a path, and returns its length or the size that it needs.
template <typename Fill>
std::wstring filled_path(Fill fill) {
  std::wstring path(fill(nullptr, 0), 0);
  path.resize(std::min<size_t>(path.size(), fill(path.data(), static_cast<DWORD>(path.size()))));
  return path;
}

/// A path of MAX_PATH characters or more is accepted only in full, and behind a prefix.
std::wstring native_path(const std::string& path) {
  const std::wstring wide = to_wide(path);
  const std::wstring full =
      filled_path([&](wchar_t* to, DWORD size) { return GetFullPathNameW(wide.c_str(), size, to, nullptr); });
  if (full.size() < MAX_PATH || full.starts_with(LR"(\\?\)")) return wide;
  return full.starts_with(LR"(\\)") ? LR"(\\?\UNC)" + full.substr(1) : LR"(\\?\)" + full;
}

Descriptor open_handle(const std::string& path, DWORD access, DWORD creation, DWORD flags) {
  const HANDLE handle = CreateFileW(native_path(path).c_str(), access, kShareAll, nullptr, creation, flags, nullptr);
  if (handle != INVALID_HANDLE_VALUE) return Descriptor(_open_osfhandle(reinterpret_cast<intptr_t>(handle), 0));
  set_errno();
  return Descriptor();
}

/// Folders too.
Descriptor open_existing(const std::string& path, DWORD access) {
  return open_handle(path, access, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
}

uint64_t join_halves(DWORD high, DWORD low) { return uint64_t{high} << 32 | low; }

OVERLAPPED at_offset(uint64_t offset) {
  OVERLAPPED place{};
  place.Offset = static_cast<DWORD>(offset);
  place.OffsetHigh = static_cast<DWORD>(offset >> 32);
  return place;
}

DWORD size_for_one_call(size_t bytes) { return static_cast<DWORD>(std::min(bytes, kMostBytesInOneCall)); }

bool write_at_position(const Descriptor& file, std::span<const uint8_t> bytes) {
  for (DWORD written = 0; !bytes.empty(); bytes = bytes.subspan(written)) {
    if (!WriteFile(handle_of(file.number()), bytes.data(), size_for_one_call(bytes.size()), &written, nullptr)) {
      set_errno();
      return false;
    }
  }
  return true;
}

}  // namespace

void set_errno() {
  const DWORD code = GetLastError();
  const std::error_condition condition = std::system_category().default_error_condition(static_cast<int>(code));
  const bool reader_has_gone = code == ERROR_NO_DATA || code == ERROR_BROKEN_PIPE || code == ERROR_PIPE_NOT_CONNECTED;
  errno = reader_has_gone ? EPIPE : condition.category() == std::generic_category() ? condition.value() : EIO;
}

bool Descriptor::close() { return _close(std::exchange(number_, -1)) == 0; }

std::optional<FileStatus> status_of(const std::string& path) {
  // Opening a named pipe to look at it would use up the connection that its server waits for.
  if (path.starts_with(R"(\\.\)") || lower_case(path) == "nul") return FileStatus();
  const Descriptor file = open_existing(path, FILE_READ_ATTRIBUTES);
  return file ? status_of(file.number()) : std::nullopt;
}

std::optional<FileStatus> status_of(int descriptor) {
  if (GetFileType(handle_of(descriptor)) != FILE_TYPE_DISK) return FileStatus();
  BY_HANDLE_FILE_INFORMATION about{};
  if (!GetFileInformationByHandle(handle_of(descriptor), &about)) {
    set_errno();
    return std::nullopt;
  }
  return FileStatus{(about.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) != 0 ? FileType::folder : FileType::regular,
                    join_halves(about.nFileSizeHigh, about.nFileSizeLow),
                    {about.dwVolumeSerialNumber, join_halves(about.nFileIndexHigh, about.nFileIndexLow)}};
}

Descriptor open_file(const std::string& path, Access access) {
  if (access == Access::create_new) return open_handle(path, GENERIC_READ | GENERIC_WRITE, CREATE_NEW, 0);
  return open_existing(path, access == Access::read ? GENERIC_READ : GENERIC_WRITE);
}

Descriptor duplicate(int descriptor) { return Descriptor(_dup(descriptor)); }

Result<Descriptor> create_nameless_file() {
  static std::atomic<int> created = 0;
  const std::string folder = from_wide(filled_path([](wchar_t* to, DWORD size) { return GetTempPathW(size, to); }));
  while (true) {
    const std::string path = text("{}sone-{}-{}", folder, GetCurrentProcessId(), created++);
    Descriptor file = open_handle(path, GENERIC_READ | GENERIC_WRITE, CREATE_NEW, FILE_FLAG_DELETE_ON_CLOSE);
    if (file) return file;
    if (errno != EEXIST) return system_error("cannot make a temporary file in " + folder);
  }
}

std::optional<uint64_t> position_of(const Descriptor& file) {
  const int64_t position = _telli64(file.number());
  return position < 0 ? std::nullopt : std::optional<uint64_t>(position);
}

std::optional<size_t> read_some(const Descriptor& file, std::span<uint8_t> bytes, std::optional<uint64_t> offset) {
  while (true) {
    OVERLAPPED place = at_offset(offset.value_or(0));
    DWORD got = 0;
    const HANDLE handle = handle_of(file.number());
    if (!ReadFile(handle, bytes.data(), size_for_one_call(bytes.size()), &got, offset ? &place : nullptr)) break;
    // A pipe that is still open also passes on empty writes.
    if (got > 0 || !PeekNamedPipe(handle, nullptr, 0, nullptr, nullptr, nullptr)) return got;
  }
  if (GetLastError() == ERROR_HANDLE_EOF || GetLastError() == ERROR_BROKEN_PIPE) return 0;
  set_errno();
  return std::nullopt;
}

bool write_fully(const Descriptor& file, std::span<const uint8_t> bytes, std::optional<uint64_t> offset) {
  if (!offset) return write_at_position(file, bytes);
  const auto go_to = [&](int64_t position) { return _lseeki64(file.number(), position, SEEK_SET) >= 0; };
  const int64_t before = _telli64(file.number());
  return go_to(static_cast<int64_t>(*offset)) && write_at_position(file, bytes) && go_to(before);
}

bool rename_file(const std::string& from, const std::string& to, bool replace) {
  if (MoveFileExW(native_path(from).c_str(), native_path(to).c_str(), replace ? MOVEFILE_REPLACE_EXISTING : 0)) {
    return true;
  }
  set_errno();
  return false;
}

void remove_file(const std::string& path) { DeleteFileW(native_path(path).c_str()); }

/// A new file has those of its folder.
void copy_permissions(const std::string& /*from*/, const Descriptor& /*to*/) {}

std::string resolve_links(const std::string& path) {
  const DWORD attributes = GetFileAttributesW(native_path(path).c_str());
  if ((attributes & FILE_ATTRIBUTE_REPARSE_POINT) == 0) return path;
  const Descriptor file = open_existing(path, FILE_READ_ATTRIBUTES);
  if (!file) return path;
  const std::wstring target = filled_path(
      [&](wchar_t* to, DWORD size) { return GetFinalPathNameByHandleW(handle_of(file.number()), to, size, 0); });
  return target.empty() ? path : from_wide(target);
}

std::string_view folder_of(std::string_view path) { return path.substr(0, path.find_last_of(R"(/\:)") + 1); }

bool is_rooted(std::string_view path) { return path.find_first_of(R"(/\)") == 0 || path.find(':') == 1; }

std::string comparable_path(const std::string& path) {
  std::wstring wide = to_wide(path);
  CharUpperBuffW(wide.data(), static_cast<DWORD>(wide.size()));
  return from_wide(wide);
}

std::filesystem::path to_path(std::string_view path) { return to_wide(path); }

std::string from_path(const std::filesystem::path& path) { return from_wide(path.native()); }

}  // namespace sone::app
