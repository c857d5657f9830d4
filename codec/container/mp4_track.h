// What a moov box says about the audio track that is to be decoded.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "codec/container/demuxer.h"
#include "codec/container/itunes_gapless.h"
#include "codec/container/mp4_samples.h"

namespace sone::container::mp4 {

/// The first edit that shows media (ISO/IEC 14496-12, 8.6.6), in the media's timescale.
struct Edit {
  int64_t media_time = 0;
  int64_t duration = 0;  ///< 0 for all the rest.
  int64_t rounding = 0;  ///< One tick of the movie's timescale, in which the duration was given.
  /// The duration as given, if the movie's timescale is twice the media's: at SBR's rate, and not at the core's.
  std::optional<int64_t> duration_in_half_ticks;
};

struct Track {
  uint32_t id = 0;
  int64_t timescale = 1;
  std::vector<SharedAacConfig> descriptions;
  SampleTable table;
  std::optional<Edit> edit;
  std::optional<ItunesGapless> itunes;
  /// For every track of the movie; none unless it is fragmented.
  std::vector<FragmentDefaults> fragment_defaults;

  bool is_fragmented() const { return !fragment_defaults.empty(); }
  /// The totals of a fragmented track may not be known until it has been read.
  Trim trim(const std::optional<Totals>& totals) const;
};

/// The audio track with this number, counted from 1. With 0, the first that can be decoded, enabled ones first.
Result<Track> read_track(Bytes moov, int number);

struct AudioTrak {
  int number;  ///< Among the audio tracks, counted from 1.
  bool is_enabled;
  Bytes boxes;
};

/// The movie's audio tracks, with the enabled ones first.
std::vector<AudioTrak> audio_traks(Bytes moov);
/// The timescale in an mvhd or mdhd box, and the track_ID in a tkhd box.
uint32_t field_after_dates(Bytes box);
/// The items of iTunes' metadata, as boxes.
Bytes find_item_list(Bytes moov);

}  // namespace sone::container::mp4
