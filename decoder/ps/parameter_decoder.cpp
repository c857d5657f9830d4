#include "decoder/ps/parameter_decoder.h"

#include <algorithm>
#include <utility>

#include "codec/status.h"

namespace sone::ps {
namespace {

constexpr Parameter kParameters[] = {kIid, kIcc, kIpd, kOpd};

/// Brings indices into their grid. False if any was outside.
bool limit_indices(Indices& indices, Parameter parameter, const Header& header) {
  const size_t iid_steps = has_fine_grid(header.iid_mode) ? kFineIidDb.size() : kCoarseIidDb.size();
  const auto highest = static_cast<int8_t>(parameter == kIid ? iid_steps / 2 : kIccGrid.size() - 1);
  const auto lowest = static_cast<int8_t>(parameter == kIid ? -highest : 0);
  const Indices before = indices;
  for (int8_t& index : indices) index = std::clamp(index, lowest, highest);
  return indices == before;
}

/// With neither parameter on, the layout stays as it was.
const Layout& layout_for(const Frame& frame, const Layout& previous) {
  const int most = std::max(frame.bands(kIid), frame.bands(kIcc));
  return most == 0 ? previous : most == kLayout34.parameter_bands ? kLayout34 : kLayout20;
}

int end_slot_of(const Frame& frame, int envelope, int slots) {
  return frame.variable_borders ? frame.border_position[envelope] + 1 : slots * (envelope + 1) / frame.num_env;
}

}  // namespace

std::span<const BandMapping> band_mapping(int from_bands, int to_bands) {
  if (to_bands == 20) return from_bands == 10 ? kMap10To20 : kMap34To20;
  return from_bands == 10 ? kMap10To34 : kMap20To34;
}

Status ParameterDecoder::decode(std::span<const uint8_t> extended_data) {
  Frame frame;
  const Result<bool> readable = read_frame(extended_data, header_, frame);
  Status status = !readable ? readable.error() : *readable ? resolve_frame(frame) : Status();
  if (!status) conceal();
  return status;
}

void ParameterDecoder::conceal() {
  latest_.in_synchrony = {};
  if (!active()) return;
  parameters_.envelope_count = 0;
  append_envelope(latest_, slots_);
}

Status ParameterDecoder::resolve_frame(const Frame& frame) {
  std::array<Transmitted, kMaxEnvelopes> envelopes;
  Transmitted latest = latest_;
  for (const Parameter parameter : kParameters) {
    if (frame.bands(parameter) == 0) latest.indices[parameter] = {};
  }
  int end_slot = 0;
  for (int i = 0; i < frame.num_env; ++i) {
    const int previous_end = std::exchange(end_slot, end_slot_of(frame, i, slots_));
    if (end_slot < previous_end || end_slot > slots_) return invalid_data("a PS frame's borders are out of order");
    SONE_TRY(resolve_envelope(frame, i, latest));
    envelopes[i] = latest;
  }

  latest_ = latest;
  parameters_.layout = &layout_for(frame, *parameters_.layout);
  parameters_.mixes_by_rb = mixes_by_rb(frame.header.icc_mode);
  parameters_.has_phases = frame.enable_ipdopd;
  parameters_.envelope_count = 0;
  for (int i = 0; i < frame.num_env; ++i) append_envelope(envelopes[i], end_slot_of(frame, i, slots_));
  if (end_slot < slots_) append_envelope(latest_, slots_);
  return {};
}

/// After a loss, time deltas may lead out of a grid through no fault of their frame.
Status ParameterDecoder::resolve_envelope(const Frame& frame, int envelope, Transmitted& latest) {
  latest.header = frame.header;
  for (const Parameter parameter : kParameters) {
    const Deltas& deltas = frame.envelopes[envelope][parameter];
    Indices& indices = latest.indices[parameter];
    indices = apply_deltas(deltas, indices, parameter, frame.bands(parameter));
    latest.in_synchrony[parameter] |= !deltas.over_time;
    if (!limit_indices(indices, parameter, frame.header) && latest.in_synchrony[parameter]) {
      return invalid_data("a PS parameter is out of range");
    }
  }
  return {};
}

void ParameterDecoder::append_envelope(const Transmitted& transmitted, int end_slot) {
  const Header& header = transmitted.header;
  Envelope& envelope = parameters_.envelope_list[parameters_.envelope_count++];
  envelope.end_slot = end_slot;
  envelope.fine_iid = has_fine_grid(header.iid_mode);
  for (const Parameter parameter : kParameters) {
    if (parameter >= kIpd && !parameters_.has_phases) break;
    const int bands = parameter_bands(parameter == kIcc ? header.icc_mode : header.iid_mode);
    envelope.indices[parameter] = map_bands(transmitted.indices[parameter], bands, parameters_.layout->parameter_bands);
  }
}

}  // namespace sone::ps
