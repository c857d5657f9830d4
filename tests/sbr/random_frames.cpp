#include "tests/sbr/random_frames.h"

#include <algorithm>
#include <stdexcept>

#include "codec/aac/syntax.h"
#include "codec/aac/tables.h"
#include "codec/container/adts.h"

namespace sone::test {

ps::Frame RandomPsFrames::next() {
  const bool new_header = !header_ || dice_.one_in(5);
  if (new_header) change_header();
  ps::Frame frame = {.has_header = new_header, .header = *header_, .enable_ipdopd = plan_.phases};
  do {
    choose_borders(frame);
  } while (frame.num_env == 0 && new_header);

  for (int envelope = 0; envelope < frame.num_env; ++envelope) {
    for (const ps::Parameter parameter : {ps::kIid, ps::kIcc, ps::kIpd, ps::kOpd}) {
      const int bands = frame.bands(parameter);
      const ps::Indices indices = random_indices(parameter, bands);
      const bool over_time = bands > 0 && (envelope > 0 || !new_header) && dice_.one_in(2);
      frame.envelopes[envelope][parameter] = make_deltas(indices, previous_[parameter], parameter, bands, over_time);
      previous_[parameter] = indices;
    }
  }
  return frame;
}

void RandomPsFrames::change_header() {
  ps::Header header = header_.value_or(ps::Header{});
  header.enable_iid = plan_.iid_mode || !dice_.one_in(5);
  header.enable_icc = plan_.icc_mode || !dice_.one_in(5);
  if (header.enable_iid) header.iid_mode = plan_.iid_mode.value_or(dice_.between(0, ps::kModeCount - 1));
  if (header.enable_icc) header.icc_mode = plan_.icc_mode.value_or(dice_.between(0, ps::kModeCount - 1));
  header.enable_ext = plan_.phases || dice_.one_in(3);
  header_ = header;
}

void RandomPsFrames::choose_borders(ps::Frame& frame) {
  frame.variable_borders = dice_.one_in(2);
  frame.num_env = frame.variable_borders ? dice_.between(1, 4) : std::array{0, 1, 2, 4}[dice_.between(0, 3)];
  if (frame.bands(ps::kIid) + frame.bands(ps::kIcc) > 45) frame.num_env = std::min(frame.num_env, 2);  // for size
  for (int i = 0, earliest = 0; i < frame.num_env && frame.variable_borders; ++i) {
    frame.border_position[i] = dice_.between(earliest, slots_ - frame.num_env + i);
    earliest = frame.border_position[i] + 1;
  }
}

ps::Indices RandomPsFrames::random_indices(ps::Parameter parameter, int bands) {
  const int highest = parameter == ps::kIid && ps::has_fine_grid(header_->iid_mode) ? 15 : 7;
  ps::Indices indices{};
  for (int band = 0, index = 0; band < bands; ++band) {
    index = dice_.wander(index, parameter == ps::kIid ? -highest : 0, highest);
    if (parameter >= ps::kIpd && std::ranges::count(plan_.bands_without_phase, band) > 0) continue;
    indices[band] = static_cast<int8_t>(index);
  }
  return indices;
}

RandomSbrFrames::RandomSbrFrames(const SbrPlan& plan, uint32_t seed) : plan_(plan), dice_(seed) {
  if (plan.stereo) stereo_.emplace(*plan.stereo, sbr::kSlotsPerTimeSlot * plan.time_slots, seed);
  frame_.has_crc = plan.crc;
  frame_.channel_count = plan.channels;
}

const sbr::Frame& RandomSbrFrames::next() {
  frame_.has_header = !started_ || dice_.one_in(4);
  if (frame_.has_header) change_header(!started_ || plan_.resets);
  started_ = true;
  const auto start_of = [&](int index) { return std::max(0, previous_[index].grid.end() - plan_.time_slots); };
  const bool was_coupled = frame_.coupling;
  frame_.coupling = plan_.channels == 2 && start_of(0) == start_of(1) && dice_.one_in(2);

  // Decoders differ in which sinusoids and inverse filtering modes they carry across a reset, so such a frame has
  // none that depend on it.
  const bool reset = frame_.has_header && plan_.resets;
  frame_.channels = {};
  for (int index = 0; index < plan_.channels; ++index) {
    sbr::ChannelData& channel = frame_.channels[index];
    channel.grid = frame_.is_balance(index) ? frame_.channels[0].grid : random_grid(start_of(index));
    for (int band = 0; band < tables_.noise.count; ++band) channel.invf_mode[band] = dice_.between(reset ? 2 : 0, 3);
    if (frame_.is_balance(index)) channel.invf_mode = frame_.channels[0].invf_mode;
    for (int band = 0; band < tables_.high.count; ++band) channel.add_harmonic |= uint64_t{dice_.one_in(4)} << band;
    if (dice_.one_in(3) || reset) channel.add_harmonic = 0;
    fill_channel(index, frame_.has_header || frame_.coupling != was_coupled);
  }
  if (stereo_) {
    BitWriter writer;
    ps::write_frame(stereo_->next(), writer);
    frame_.extended_data.assign(writer.bytes().begin(), writer.bytes().end());
  }
  return frame_;
}

std::vector<uint8_t> RandomSbrFrames::next_payload() {
  sbr::FrameWriter writer;
  const sbr::Frame& frame = next();
  const auto payload = writer.write(frame, tables_);
  return {payload.begin(), payload.end()};
}

void RandomSbrFrames::change_header(bool reset) {
  sbr::Header& header = frame_.header;
  header.amp_res = dice_.one_in(2) ? sbr::AmpRes::db_1_5 : sbr::AmpRes::db_3;
  // Decoders differ in whether they keep the smoothing's history while it is off.
  const bool smoothing_mode = reset ? dice_.one_in(2) : header.adjuster.smoothing_mode;
  header.adjuster = {dice_.between(0, 3), dice_.between(0, 3), dice_.one_in(2), smoothing_mode};
  while (true) {
    if (reset) {
      header.spectrum = {dice_.between(0, 15), dice_.between(0, 15), dice_.between(0, 3),
                         dice_.between(0, 3),  dice_.one_in(2),      dice_.between(0, 3)};
    }
    const Result<sbr::FrequencyTables> tables = make_frequency_tables(header, 2 * plan_.core_rate_hz);
    if (!tables || tables->patch_count > sbr::kMaxLegalPatches) continue;
    // Where the last patch is dropped, the standard leaves the limiter's top band open.
    if (tables->patches().back().target + tables->patches().back().width != tables->k2) continue;
    // A frame must fit in a fill element.
    if (tables->high.count > (plan_.stereo ? 10 : 24)) continue;
    tables_ = *tables;
    return;
  }
}

sbr::Grid RandomSbrFrames::random_low_delay_grid() {
  sbr::Grid grid = dice_.one_in(2) ? sbr::Grid{sbr::FrameClass::low_delay_fixfix, 1 << dice_.between(0, 2)}
                                   : sbr::transient_grid(dice_.between(0, plan_.time_slots - 1), plan_.time_slots);
  for (int i = 0; i < grid.num_env; ++i)
    grid.freq_res[i] = grid.is_fixfix() && i > 0 ? grid.freq_res[0] : dice_.one_in(2);
  if (grid.num_env == 1 && dice_.one_in(2)) grid.amp_res = sbr::AmpRes::db_3;
  return grid;
}

sbr::Grid RandomSbrFrames::random_grid(int start) {
  if (plan_.low_delay) return random_low_delay_grid();
  const auto random_edge = [&](int var_bord) {
    sbr::GridEdge edge = {var_bord, dice_.between(0, 3)};
    for (int i = 0; i < edge.num_rel; ++i) edge.rel_bord[i] = 2 * dice_.between(1, 4);
    return edge;
  };
  while (true) {
    const bool variable_start = start > 0 || dice_.one_in(4);
    const bool variable_end = dice_.one_in(2);
    sbr::Grid grid = {static_cast<sbr::FrameClass>(2 * variable_start + variable_end)};
    if (variable_start) grid.leading = random_edge(start);
    if (variable_end) grid.trailing = random_edge(dice_.between(0, 3));
    const bool fixed = !variable_start && !variable_end;
    grid.num_env = fixed ? 1 << dice_.between(0, 2) : grid.leading.num_rel + grid.trailing.num_rel + 1;
    if (grid.num_env > sbr::kMaxEnvelopes) continue;
    grid.pointer = fixed ? 0 : dice_.between(0, grid.num_env);
    for (int i = 0; i < grid.num_env; ++i) grid.freq_res[i] = fixed && i > 0 ? grid.freq_res[0] : dice_.one_in(2);

    const Result<sbr::TimeGrid> time = make_time_grid(grid, plan_.time_slots);
    if (!time) continue;
    const auto borders = std::span(time->borders).first(grid.num_env + 1);
    if (std::ranges::adjacent_find(borders, [](int a, int b) { return b - a < 2; }) == borders.end()) return grid;
  }
}

sbr::BandValues RandomSbrFrames::random_values(int bands, int lowest, int highest, int step) {
  sbr::BandValues values{};
  for (int band = 0, value = dice_.between(lowest, highest); band < bands; ++band) {
    value = dice_.wander(value, lowest, highest);
    values[band] = static_cast<int16_t>(step * value);
  }
  return values;
}

void RandomSbrFrames::fill_channel(int index, bool independent) {
  sbr::ChannelData& channel = frame_.channels[index];
  sbr::QuantisedChannel& previous = previous_[index];
  const bool balance = frame_.is_balance(index);
  const sbr::AmpRes amp_res = amp_res_of(frame_.header, channel.grid);
  const int steps = steps_per_doubling(amp_res);

  const sbr::ValueCoding& coding = envelope_coding(amp_res, balance);
  sbr::BandValues values = previous.envelopes[previous.grid.envelopes - 1];
  bool high = previous.grid.high_resolution[previous.grid.envelopes - 1];
  for (int i = 0; i < channel.grid.num_env; ++i) {
    const sbr::BandValues base = at_resolution(values, high, channel.grid.freq_res[i], tables_);
    high = channel.grid.freq_res[i];
    const int bands = tables_.envelope_bands(high).count;
    values = balance ? random_values(bands, 3 * steps, 9 * steps, 2) : random_values(bands, 12 * steps, 20 * steps, 1);
    const bool may_use_time = i > 0 || (!independent && amp_res == previous.amp_res);
    channel.envelopes[i] = make_deltas(values, base, bands, coding, may_use_time && dice_.one_in(2));
  }
  values = previous.noise[previous.grid.noise_floors() - 1];
  for (int i = 0; i < channel.grid.num_noise(); ++i) {
    const sbr::BandValues base = values;
    const int bands = tables_.noise.count;
    values = balance ? random_values(bands, 3, 9, 2) : random_values(bands, 2, 14, 1);
    channel.noise[i] =
        make_deltas(values, base, bands, sbr::noise_coding(balance), (i > 0 || !independent) && dice_.one_in(2));
  }
  sbr::QuantisedChannel resolved;
  if (resolve_channel(frame_, index, tables_, plan_.time_slots, previous, resolved)) previous = resolved;
}

std::vector<uint8_t> adts_stream(const SbrPlan& plan, const std::vector<std::vector<uint8_t>>& payloads) {
  constexpr int kQuadCodebook = 1;
  constexpr size_t kLargestPayload = 269;
  constexpr int kGain = 160;
  const aac::StreamParameters parameters = {aac::ObjectType::lc, plan.core_rate_hz, aac::kFrameLength};
  Dice dice(1);
  BitWriter stream;
  for (const std::vector<uint8_t>& payload : payloads) {
    aac::RawDataBlock block;
    auto& element = block.add<aac::ChannelElement>();
    element.id = plan.channels == 2 ? aac::ElementId::cpe : aac::ElementId::sce;
    for (aac::ChannelStream& channel : element.streams) {
      channel.global_gain = kGain;
      channel.info.max_sfb = parameters.bands(aac::WindowSequence::only_long).count();
      channel.codebook.fill(kQuadCodebook);
      channel.scalefactor.fill(kGain);
      for (int16_t& value : channel.quantised) value = static_cast<int16_t>(dice.between(-1, 1));
    }
    if (payload.size() > kLargestPayload) throw std::length_error("the payload does not fit in a fill element");
    auto& fill = block.add<aac::FillElement>();
    for (const uint8_t byte : payload) fill.payload.push_back(byte);

    BitWriter body;
    aac::write_raw_data_block(body, parameters, block);
    container::write_adts_header(stream,
                                 {.profile = 1,
                                  .sampling_frequency_index = aac::nearest_rate_index(plan.core_rate_hz),
                                  .channel_configuration = plan.channels,
                                  .frame_length = container::kAdtsHeaderBytes + static_cast<int>(body.bytes().size())});
    stream.write_bytes(body.bytes());
  }
  return {stream.bytes().begin(), stream.bytes().end()};
}

}  // namespace sone::test
