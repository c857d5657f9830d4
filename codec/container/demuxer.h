// What every container's reader yields: the stream's frames one by one, and what is wrong between them.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "codec/aac/config.h"
#include "codec/bits/crc.h"
#include "codec/container/bytes.h"
#include "sone/format.h"

namespace sone::container {

/// Null for MPEG audio.
using SharedAacConfig = std::shared_ptr<const aac::AudioSpecificConfig>;

struct Item {
  enum class Kind {
    frame,       ///< One MPEG audio frame or one AAC raw_data_block.
    lost_frame,  ///< One that should be here, and cannot be read.
    junk,        ///< Bytes that are neither frames nor tags.
    cut_off,     ///< The stream ends too early.
    end,
    pending,  ///< The input was interrupted.
  };

  Item() = default;
  explicit Item(Kind item_kind, uint64_t at = 0, std::string why = {})
      : kind(item_kind), offset(at), cause(std::move(why)) {}

  bool takes_time() const { return kind == Kind::frame || kind == Kind::lost_frame; }

  Kind kind = Kind::pending;
  uint64_t offset = 0;  ///< In the input.
  std::string cause;    ///< Of any damage.
  uint64_t junk_bytes = 0;

  Bytes bytes;      ///< They last until the next call on the demuxer.
  int samples = 0;  ///< That the frame decodes to, before SBR doubles them.
  SharedAacConfig aac;
  std::optional<BlockCrc> crc;
  bool is_suspect = false;  ///< It, or a frame shortly before it, is not followed by what a stream should have there.
};

/// Which of the decoded samples were the encoder's input, as far as the stream says.
struct Trim {
  int64_t first_frame = 0;  ///< The counts start with this frame: joined files have a Trim for each part.
  /// How many frames the counts are about. Any that follow are kept whole.
  std::optional<int64_t> frames;
  int64_t ticks_per_second = 1;
  int64_t delay_ticks = 0;
  std::optional<int64_t> length_ticks;
  int64_t unstated_sbr_delay_ticks = 0;  ///< To be added to the delay if the frames turn out to have SBR.
};

class Demuxer {
 public:
  virtual ~Demuxer() = default;

  virtual Container container() const = 0;
  /// An error is final.
  virtual Result<Item> next() = 0;
  /// A bookmark: the copy goes on from the same place, if the input can seek.
  virtual std::unique_ptr<Demuxer> clone() const = 0;

  /// For the frame that next() gave last.
  const Trim& trim() const { return trim_; }
  /// The size of all frames together, if the stream states it.
  std::optional<uint64_t> stated_bytes() const { return stated_bytes_; }

 protected:
  Trim trim_;
  std::optional<uint64_t> stated_bytes_;
};

inline Error no_such_track(int number, int tracks) {
  return {ErrorCode::invalid_argument,
          "there is no audio track " + std::to_string(number) + ", since it has only " + std::to_string(tracks)};
}

inline bool is_same(const SharedAacConfig& a, const SharedAacConfig& b) { return a == b || (a && b && *a == *b); }

/// Points `shared` at a copy of `config`, unless it already points at an equal one.
inline void update(SharedAacConfig& shared, const aac::AudioSpecificConfig& config) {
  if (!shared || *shared != config) shared = std::make_shared<const aac::AudioSpecificConfig>(config);
}

}  // namespace sone::container
