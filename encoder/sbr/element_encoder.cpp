#include "encoder/sbr/element_encoder.h"

#include <algorithm>
#include <functional>

namespace sone::sbr {
namespace {

/// What one more envelope takes besides its values: its border, flags and start value.
constexpr float kEnvelopeSideBits = 10;
/// A balance is this much cheaper than a channel of its own.
constexpr float kBalanceShare = 0.5F;
/// When a payload is too long, bits are made this much dearer. From kThriftyPrice on, sinusoids are left out too.
constexpr float kPriceStep = 8;
constexpr float kThriftyPrice = kPriceStep * kPriceStep;

/// The bits of a channel's grid and inverse filtering, which a coupled pair sends once.
float shared_side_bits(const Grid& grid, const FrequencyTables& tables) {
  const int grid_bits = grid.is_fixfix() ? 5 : 5 + 4 * grid.num_env;
  return static_cast<float>(grid_bits + 2 * tables.noise.count);
}

}  // namespace

/// One envelope of low resolution and one noise floor, all of whose deltas are 0.
int least_payload_bytes(const Setup& setup, int channels) {
  const FrequencyTables& tables = setup.tables;
  constexpr int kElementBits = 48;  // the type, the longest header, flags and the size of extended data
  constexpr int kChannelBits = 24;  // the grid, flags and start values
  constexpr int kZeroDeltaBits = 2;
  const int channel_bits =
      kChannelBits + kZeroDeltaBits * (tables.low.count + tables.noise.count) + 2 * tables.noise.count;
  return (kElementBits + (setup.has_crc ? kCrcBits : 0) + channels * channel_bits + 7) / 8;
}

ElementEncoder::ElementEncoder(const Setup& setup, int channels) : setup_(setup), analysers_(channels) {
  constexpr size_t kMostExtendedBytes = 15 + 255;  // bs_extension_size and bs_esc_count
  separate_.frame.extended_data.reserve(kMostExtendedBytes);
  coupled_.frame.extended_data.reserve(kMostExtendedBytes);
}

void ElementEncoder::restart() {
  adopt_header();
  carried_ = {};
}

void ElementEncoder::adopt_header() {
  for (ChannelAnalyser& analyser : analysers_) analyser.restart();
}

std::span<const uint8_t> ElementEncoder::encode(const FrameRequest& request) {
  for (int channel = 0; channel < channels(); ++channel) analyses_[channel] = &analysers_[channel].analyse(setup_);
  for (float bit_price = 1;; bit_price *= kPriceStep) {
    const Candidate& best = choose(request, bit_price);
    const std::span<const uint8_t> payload = writer_.write(best.frame, setup_.tables);
    if (std::ssize(payload) > request.max_bytes) continue;
    carried_ = best.carried;
    return payload;
  }
}

const ElementEncoder::Candidate& ElementEncoder::choose(const FrameRequest& request, float bit_price) {
  begin(request, false, separate_);
  for (int channel = 0; channel < channels(); ++channel) code_group(channel, 1, request, bit_price, separate_);
  if (channels() == 1 || carried_.start[0] != carried_.start[1]) return separate_;
  begin(request, true, coupled_);
  code_group(0, 2, request, bit_price, coupled_);
  return coupled_.cost < separate_.cost ? coupled_ : separate_;
}

void ElementEncoder::begin(const FrameRequest& request, bool coupling, Candidate& candidate) const {
  Frame& frame = candidate.frame;
  frame.has_crc = setup_.has_crc;
  frame.has_header = request.has_header;
  frame.header = setup_.header;
  frame.channel_count = channels();
  frame.coupling = coupling;
  frame.extended_data.assign(request.extended_data.begin(), request.extended_data.end());
  candidate.cost = 0;
  candidate.carried = carried_;
  candidate.carried.coupling = coupling;
  if (request.stands_alone || coupling != carried_.coupling) candidate.carried.history = {};
}

/// Codes one channel, or a coupled pair, on a grid of its own.
void ElementEncoder::code_group(int first, int count, const FrameRequest& request, float bit_price,
                                Candidate& candidate) {
  const FrequencyTables& tables = setup_.tables;
  const auto group = std::span(analyses_).subspan(first, count);
  const float price = bit_price * (count == 2 ? 1 + kBalanceShare : 1);
  const float value_bits = price * setup_.tuning.sbr_value_bits;
  const float envelope_bits = price * kEnvelopeSideBits + value_bits * static_cast<float>(tables.low.count);
  const auto [time_slots, is_low_delay] = setup_.time_base;
  const GridLimits limits = {carried_.start[first], request.ends_on_edge ? 0 : GridLimits::kLongestOverhang,
                             time_slots};
  const SpanCosts& costs = span_costs(first, count);
  auto [time, distortion] = is_low_delay ? search_low_delay_grid(costs, envelope_bits, time_slots)
                                         : search_grid(costs, envelope_bits, limits);
  distortion += complete_grid(group, setup_, value_bits, time);
  const Grid grid = is_low_delay ? describe_low_delay_grid(time, time_slots) : describe_grid(time, time_slots);
  candidate.cost += distortion + bit_price * shared_side_bits(grid, tables);

  InvfModes invf_mode;
  for (size_t band = 0; band < invf_mode.size(); ++band)
    invf_mode[band] = std::max(group.front()->texture.invf_mode[band], group.back()->texture.invf_mode[band]);
  for (int channel = first; channel < first + count; ++channel) {
    ChannelData& data = candidate.frame.channels[channel];
    ChannelTargets& targets = targets_[channel];
    data.grid = grid;
    targets.grid = time;
    data.invf_mode = targets.invf_mode = invf_mode;
    data.add_harmonic = targets.add_harmonic = bit_price < kThriftyPrice ? analyses_[channel]->texture.add_harmonic : 0;
    estimate_envelopes(*analyses_[channel], setup_, targets);
    candidate.carried.start[channel] = time.end() - time_slots;
  }
  if (count == 2) couple(targets_[0], targets_[1], tables);
  for (int channel = first; channel < first + count; ++channel) {
    candidate.cost += quantise_channel(targets_[channel], tables, bit_price, channel, candidate.frame,
                                       candidate.carried.history[channel]);
  }
}

const SpanCosts& ElementEncoder::span_costs(int first, int count) {
  if (count == 1) return analyses_[first]->span_costs;
  for (int slot = 0; slot < kHorizon; ++slot) {
    std::ranges::transform(analyses_[0]->span_costs[slot], analyses_[1]->span_costs[slot], pair_costs_[slot].begin(),
                           std::plus());
  }
  return pair_costs_;
}

}  // namespace sone::sbr
