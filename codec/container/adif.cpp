#include "codec/container/adif.h"

#include <algorithm>

#include "codec/container/block_scanner.h"
#include "codec/container/limits.h"
#include "codec/container/tags.h"

namespace sone::container {
namespace {

/// Holds a stereo block; the window doubles for a larger one.
constexpr size_t kFirstWindowBytes = 2048;
constexpr int kBitrateBits = 23;
constexpr int kFullnessBits = 20;

class AdifDemuxer final : public Demuxer {
 public:
  AdifDemuxer(Input& input, uint64_t offset) : input_(&input), position_(offset) {}

  Container container() const override { return Container::adif; }
  std::unique_ptr<Demuxer> clone() const override { return std::make_unique<AdifDemuxer>(*this); }

  Result<Item> next() override {
    if (!aac_) SONE_TRY(configure());
    input_->release(position_);
    const bool has_ended = gave_up_ || input_->at(position_, 1).empty() || find_tag(*input_, position_).bytes > 0;
    if (input_->interrupted()) return Item();
    return has_ended ? Item(Item::Kind::end) : read_block();
  }

 private:
  Status configure() {
    BitReader reader(input_->at(position_, kMaxAdifHeaderBytes));
    if (input_->interrupted()) return {};
    const auto config = read_adif_header(reader);
    SONE_TRY(config);
    update(aac_, *config);
    position_ += reader.position() / 8;
    return {};
  }

  Item read_block() {
    for (size_t window = kFirstWindowBytes;; window *= 2) {
      const Bytes bytes = input_->at(position_, window);
      if (input_->interrupted()) return {};
      const Result<size_t> size = scanner_.scan(bytes, *aac_);
      if (size) {
        Item item(Item::Kind::frame, position_);
        item.bytes = bytes.first(*size);
        item.samples = aac_->frame_length;
        item.aac = aac_;
        position_ += *size;
        return item;
      }
      if (bytes.size() == window && window < limits::kPacketBytes) continue;
      gave_up_ = true;
      return Item(Item::Kind::cut_off, position_,
                  bytes.size() < kFirstWindowBytes ? "the stream ends inside a frame"
                                                   : "ADIF cannot go on after a bad frame: " + size.error().message);
    }
  }

  Input* input_;
  uint64_t position_;
  SharedAacConfig aac_;
  BlockScanner scanner_;
  bool gave_up_ = false;
};

}  // namespace

std::unique_ptr<Demuxer> make_adif_demuxer(Input& input, uint64_t offset) {
  return std::make_unique<AdifDemuxer>(input, offset);
}

Result<aac::AudioSpecificConfig> read_adif_header(BitReader& reader) {
  reader.skip(8 * kAdifId.size());
  if (reader.read_flag()) reader.skip(72);  // copyright_id
  reader.skip(2);                           // original_copy, home
  const bool is_variable_rate = reader.read_flag();
  reader.skip(kBitrateBits);
  const int programs = reader.read_int(4) + 1;
  if (!is_variable_rate) reader.skip(kFullnessBits);
  aac::AudioSpecificConfig config;
  config.program = aac::read_program_config(reader, 0);
  for (int i = 1; i < programs; ++i) aac::read_program_config(reader, 0);
  reader.align();
  const std::optional<int> rate = aac::sample_rate_of_index(config.program->sampling_frequency_index);
  if (reader.overrun()) return invalid_data("the ADIF header is cut short");
  if (!rate) return invalid_data("the ADIF header has a reserved sample rate");
  config.object_type = config.program->object_type;
  config.sample_rate_hz = *rate;
  return config;
}

void write_adif_header(BitWriter& writer, const aac::ProgramConfig& program, int bitrate_bps,
                       std::optional<int> reservoir_bits) {
  writer.write_bytes(as_bytes(kAdifId));
  writer.write(0, 3);                  // copyright_id_present, original_copy, home
  writer.write_flag(!reservoir_bits);  // bitstream_type
  const bool states_bitrate = reservoir_bits && bitrate_bps < 1 << kBitrateBits;
  writer.write(states_bitrate ? bitrate_bps : 0, kBitrateBits);
  writer.write(0, 4);  // num_program_config_elements
  if (reservoir_bits) writer.write(std::clamp(*reservoir_bits, 0, (1 << kFullnessBits) - 1), kFullnessBits);
  aac::write_program_config(writer, program, 0);
}

}  // namespace sone::container
