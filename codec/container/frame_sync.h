// Finds the frames of the three transports that are nothing but frames: MPEG audio, ADTS and LOAS.
//
// A sync word proves little, since it occurs by chance in any data. So a stream, or a change in one, is believed only
// when several frames with the same fixed header follow each other; from then on one such header is enough.
#pragma once

#include <cstdint>
#include <optional>

#include "codec/container/input.h"
#include "codec/container/tags.h"
#include "sone/format.h"

namespace sone::container {

class FrameSync {
 public:
  struct Found {
    enum class Kind {
      frame,
      cut_frame,  ///< Another frame starts inside it.
      cut_off,    ///< The stream ends inside it.
      end,
    };

    Kind kind = Kind::end;
    uint64_t offset = 0;
    size_t bytes = 0;
    uint64_t junk_offset = 0;
    uint64_t junk_bytes = 0;  ///< Before `offset`.
    bool continues = false;   ///< It has the last frame's fixed header, and no tag came between.
    bool ends_oddly = false;  ///< Neither a frame, a tag nor the end follows it.
  };

  /// Looks at the input from `start` up to `end`.
  FrameSync(Input& input, uint64_t start, uint64_t end, bool follows_tag);

  /// Moves up to the next frame but not past it. Nothing if the input was interrupted, or if no first frame comes
  /// within limits::kLeadingJunkBytes.
  std::optional<Found> find();
  /// Moves past what find() found, and gives its bytes.
  Bytes take(const Found& found);

  /// Nothing until a frame has been found.
  std::optional<Container> container() const;

 private:
  /// What all frames of a stream share.
  struct Pattern {
    Container container;
    uint32_t fixed_bits;
    size_t free_format_bytes = 0;  // without padding
  };
  struct Candidate {
    Pattern pattern;
    size_t bytes;    // 0 in free format
    size_t padding;  // included in `bytes`
  };

  static std::optional<Candidate> parse(Bytes header);
  Bytes at(uint64_t offset, size_t count);
  bool ends_at(uint64_t offset);
  Tag tag_at(uint64_t offset, bool is_expected);
  /// The size of the frame at `offset` if it has this pattern, or else 0.
  size_t frame_bytes(uint64_t offset, const Pattern& pattern);
  bool is_confirmed(uint64_t offset, const Pattern& pattern, bool is_expected);
  std::optional<Pattern> confirmed_pattern(uint64_t offset, bool is_expected);
  std::optional<Pattern> measure_free_format(uint64_t offset, Candidate first, bool is_expected);
  Found examine_frame(const Pattern& pattern);
  void skip_tag(const Tag& tag);
  void skip_junk();
  Found found_here(Found::Kind kind, size_t bytes) const;

  Input* input_;
  uint64_t position_;
  uint64_t end_;
  std::optional<Pattern> pattern_;
  uint64_t junk_offset_ = 0;
  uint64_t junk_bytes_ = 0;
  bool in_junk_ = false;
  bool follows_tag_;
  bool continues_ = false;
};

}  // namespace sone::container
