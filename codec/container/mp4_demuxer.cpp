#include "codec/container/mp4_demuxer.h"

#include <algorithm>
#include <string>

#include "codec/container/limits.h"
#include "codec/container/mp4_box.h"
#include "codec/container/mp4_track.h"
#include "codec/mpa/header.h"
#include "codec/status.h"

namespace sone::container {
namespace {

using namespace mp4;

constexpr uint64_t kNoMoreBoxes = BoxHeader::kToTheEnd;
constexpr int kUsualMpaSamples = 1152;

class Mp4Demuxer final : public Demuxer {
 public:
  Mp4Demuxer(Input& input, uint64_t offset, int track) : input_(&input), next_box_(offset), track_number_(track) {}

  Container container() const override { return Container::mp4; }
  std::unique_ptr<Demuxer> clone() const override { return std::make_unique<Mp4Demuxer>(*this); }

  Result<Item> next() override {
    if (!track_) SONE_TRY(read_movie());
    if (track_ && !current_ && !has_ended_) SONE_TRY(find_sample());
    if (input_->interrupted()) return Item();
    if (has_ended_) return Item(Item::Kind::end);
    if (!current_) return end(delivered_ < seen_.samples ? "the MP4 index does not say where all frames are" : damage_);
    if (track_->is_fragmented()) SONE_TRY(look_ahead());
    return input_->interrupted() ? Item() : read_sample(*current_);
  }

 private:
  /// Goes on through the top-level boxes that start before `limit`, and stops at one of this type.
  std::optional<BoxHeader> skip_to(std::string_view type, uint64_t limit = kNoMoreBoxes) {
    while (next_box_ < limit) {
      if (track_ && !current_) input_->release(next_box_);
      const std::optional<BoxHeader> header = parse_box_header(input_->at(next_box_, kLongHeaderBytes));
      if (input_->interrupted()) break;
      if (header && header->type == type) return header;
      next_box_ = header ? std::min(next_box_ + header->size, kNoMoreBoxes) : kNoMoreBoxes;
    }
    return std::nullopt;
  }

  /// The body of the box at next_box_, or as much of it as there is.
  Result<Bytes> read_index(const BoxHeader& header) {
    const bool is_open = header.size == BoxHeader::kToTheEnd;
    const Bytes box = is_open || header.size <= limits::kIndexBytes
                          ? input_->at(next_box_, std::min<uint64_t>(header.size, limits::kIndexBytes))
                          : Bytes();
    if (header.size > limits::kIndexBytes && (!is_open || box.size() == limits::kIndexBytes)) {
      return limit_exceeded("the MP4 index is larger than " + std::to_string(limits::kIndexBytes / limits::kMebibyte) +
                            " MiB");
    }
    return after(box, header.header_bytes);
  }

  Status read_movie() {
    const std::optional<BoxHeader> header = skip_to("moov");
    if (input_->interrupted()) return {};
    if (!header) return invalid_data("the MP4 file has no index (moov box); it may be cut short");
    const Result<Bytes> moov = read_index(*header);
    SONE_TRY(moov);
    if (input_->interrupted()) return {};
    Result<Track> track = read_track(*moov, track_number_);
    SONE_TRY(track);
    track_ = std::make_shared<const Track>(std::move(*track));
    next_box_ = track_->is_fragmented() ? next_box_ + header->size : kNoMoreBoxes;
    seen_ = track_->table.totals();
    const std::optional<Totals> totals = !track_->is_fragmented() ? seen_ : add_up_fragments();
    trim_ = track_->trim(totals);
    if (totals) stated_bytes_ = totals->bytes;
    return {};
  }

  std::optional<Totals> add_up_fragments() const {
    if (!input_->size()) return std::nullopt;
    Mp4Demuxer scout(*this);
    while (scout.next_box_ != kNoMoreBoxes && !input_->interrupted() && scout.seen_.bytes <= *input_->size()) {
      if (!scout.read_next_fragment()) break;
    }
    return scout.seen_;
  }

  Status read_next_fragment() {
    const std::optional<BoxHeader> header = skip_to("moof");
    if (!header) return {};
    const Result<Bytes> moof = read_index(*header);
    SONE_TRY(moof);
    if (input_->interrupted()) return {};
    Result<Fragment> fragment = read_fragment(*moof, next_box_, track_->id, track_->fragment_defaults);
    if (!fragment && fragment.error().code == ErrorCode::limit_exceeded) return fragment.error();
    if (!fragment || moof->size() + header->header_bytes < header->size) {
      damage_ = fragment ? "the stream ends inside the index of a fragment" : fragment.error().message;
      next_box_ = kNoMoreBoxes;
      return {};
    }
    next_box_ += header->size;
    seen_.add(fragment->totals);
    fragment_ = std::make_shared<const Fragment>(std::move(*fragment));
    next_in_fragment_ = 0;
    return {};
  }

  bool has_sample_in_fragment() const { return fragment_ && next_in_fragment_ < fragment_->samples.size(); }

  Status fill_fragment() {
    while (!has_sample_in_fragment() && next_box_ != kNoMoreBoxes && !input_->interrupted()) {
      SONE_TRY(read_next_fragment());
    }
    return {};
  }

  Status find_sample() {
    current_ = track_->table.next(cursor_);
    if (current_) return {};
    SONE_TRY(fill_fragment());
    if (has_sample_in_fragment()) current_ = fragment_->samples[next_in_fragment_++];
    return {};
  }

  /// Keeps up with the boxes around the samples, since a pipe will not bring them back; and finds out whether this
  /// sample is the last, which is when a pipe's totals become known.
  Status look_ahead() {
    skip_to("moof", std::min(current_->offset, kNoMoreBoxes));
    if (trim_.frames || delivered_ + 1 < seen_.samples) return {};
    SONE_TRY(fill_fragment());
    if (!has_sample_in_fragment() && !input_->interrupted()) trim_ = track_->trim(seen_);
    return {};
  }

  Result<Item> read_sample(Sample sample) {
    if (sample.size > limits::kPacketBytes) return end("the MP4 index gives a frame an impossible size");
    // Samples that share their bytes are refused, since a small file could so claim any length.
    if (input_->size() && delivered_bytes_ > *input_->size())
      return end("the MP4 index lists more than the file holds");
    if (sample.offset >= input_->released() || input_->size()) input_->release(std::min(sample.offset, next_box_));
    Item item(Item::Kind::frame, sample.offset);
    item.bytes = input_->at(sample.offset, sample.size);
    if (input_->interrupted()) return Item();
    if (item.bytes.size() < sample.size) {
      return end("the stream ends after " + std::to_string(delivered_) + " of its " + std::to_string(seen_.samples) +
                 " frames");
    }
    const size_t description = sample.description - 1;
    item.aac = track_->descriptions[description < track_->descriptions.size() ? description : 0];
    if (item.aac) {
      samples_per_frame_ = item.aac->frame_length;
    } else if (const auto header = mpa::parse_header(item.bytes)) {
      samples_per_frame_ = header->samples_per_frame();
    }
    item.samples = samples_per_frame_;
    current_.reset();
    ++delivered_;
    delivered_bytes_ += sample.size;
    if (!input_->size()) input_->release(std::min(sample.offset + sample.size, next_box_));
    return item;
  }

  Item end(std::string damage) {
    has_ended_ = true;
    const Item::Kind kind = damage.empty() ? Item::Kind::end : Item::Kind::cut_off;
    return Item(kind, current_ ? current_->offset : input_->released(), std::move(damage));
  }

  Input* input_;
  uint64_t next_box_;
  int track_number_;
  std::shared_ptr<const Track> track_;
  SampleTable::Cursor cursor_;
  std::shared_ptr<const Fragment> fragment_;
  size_t next_in_fragment_ = 0;
  Totals seen_;  // in the table and in the fragments so far

  std::optional<Sample> current_;  // found, but not yet delivered
  int samples_per_frame_ = kUsualMpaSamples;
  int64_t delivered_ = 0;
  uint64_t delivered_bytes_ = 0;
  std::string damage_;  // why no more fragments can be read
  bool has_ended_ = false;
};

}  // namespace

std::unique_ptr<Demuxer> make_mp4_demuxer(Input& input, uint64_t offset, int track) {
  return std::make_unique<Mp4Demuxer>(input, offset, track);
}

}  // namespace sone::container
