#include "apps/audio/frame_walk.h"

#include "codec/container/stream_reader.h"
#include "codec/mpa/header.h"
#include "codec/status.h"

namespace sone::app {
namespace {

using container::Item;

/// Before SBR; 0 if the frame does not tell.
int sample_rate_of(const Item& frame) {
  if (frame.aac) return frame.aac->sample_rate_hz;
  const auto header = mpa::parse_header(frame.bytes);
  return header ? header->sample_rate_hz() : 0;
}

}  // namespace

Result<FrameTotals> walk_frames(ByteSource& source, int track, const std::function<Status(const Item&)>& visit) {
  SONE_TRY(source.seek(0));
  container::Input input(source);
  container::StreamReader reader(input, {.track = track});
  FrameTotals totals;
  int sample_rate_hz = 0;
  while (true) {
    const auto item = reader.next();
    SONE_TRY(item);
    if (item->kind == Item::Kind::end) return totals;
    if (totals.damage.first_cause.empty()) totals.damage.first_cause = item->cause;
    totals.damage.skipped_bytes += static_cast<int64_t>(item->junk_bytes);
    totals.damage.truncated |= item->kind == Item::Kind::cut_off;
    if (!item->takes_time()) continue;
    if (const int stated_hz = sample_rate_of(*item); stated_hz > 0) sample_rate_hz = stated_hz;
    ++totals.frames;
    totals.bytes += item->bytes.size();
    if (sample_rate_hz > 0) totals.seconds += static_cast<double>(item->samples) / sample_rate_hz;
    if (visit) SONE_TRY(visit(*item));
  }
}

}  // namespace sone::app
