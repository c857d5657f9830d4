#include "encoder/ps/parameter_encoder.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "encoder/search/band_cost.h"

namespace sone::ps {
namespace {

/// By IidGrid.
constexpr Header kHeaders[] = {{.enable_iid = true, .iid_mode = 1, .enable_icc = true, .icc_mode = 1},
                               {.enable_iid = true, .iid_mode = 4, .enable_icc = true, .icc_mode = 1}};
/// A band whose channels differ by more than this, 30 dB, is beyond the coarse grid.
constexpr float kOneSidedRatio = 1000;
/// Tuning::ps_cross_masking on the fine grid, which is there to keep a silent side silent.
constexpr float kFineCrossMasking = 1e-6F;
/// When a frame is too long, errors are made this much cheaper.
constexpr float kPriceStep = 8;
/// After this many attempts errors are free, which gives a frame of at most kLeastBytes.
constexpr int kMostPricedAttempts = 6;
/// Four envelopes whose every delta has the longest codeword take less.
constexpr size_t kMostBytes = 512;
/// A band's energy in a block at the threshold of hearing.
constexpr float kQuietEnergy = 1e4F;

/// The borders that are tried: the blocks at whose ends the envelopes reach their values. The uneven ones let the
/// image jump at an attack, and measure better than two or four even envelopes.
constexpr std::array kFrameEnd = {kBlocksPerFrame};
constexpr std::array kEarlyJump = {1, kBlocksPerFrame};
constexpr std::array kLateJumps = {2, 3, kBlocksPerFrame};
constexpr float kBorderPositionBits = 5;

/// The decoder reaches an envelope's values at its border, and is under their influence from one border before it to
/// one after. This is the mean image of those blocks, weighted by that influence.
Image image_around(const ImageWindow& images, int border, int blocks_before, int blocks_after) {
  Image mean{};
  for (int block = border - blocks_before; block < border + blocks_after; ++block) {
    const float offset = static_cast<float>(block - border) + 0.5F;
    const float influence = 1 - offset / static_cast<float>(offset < 0 ? -blocks_before : blocks_after);
    const float weight = 2 * influence / static_cast<float>(blocks_before + blocks_after);
    for (int which = 0; which < kStatisticCount; ++which) {
      for (size_t band = 0; band < mean[which].size(); ++band) mean[which][band] += weight * images[block][which][band];
    }
  }
  return mean;
}

StereoRow scaled(StereoRow row, float factor) {
  for (float& value : row) value *= factor;
  return row;
}

/// Sets one parameter of an envelope, over time if that is possible and shorter. Returns its bits.
int code_deltas(const Cues& cues, const Cues* previous, Parameter parameter, int envelope, Frame& frame) {
  Deltas& deltas = frame.envelopes[envelope][parameter];
  deltas = make_deltas(cues[parameter], {}, parameter, kStereoBands, false);
  const int bits = count_bits(deltas, parameter, frame);
  if (previous == nullptr) return bits;
  const Deltas over_time = make_deltas(cues[parameter], (*previous)[parameter], parameter, kStereoBands, true);
  const int bits_over_time = count_bits(over_time, parameter, frame);
  if (bits_over_time < bits) deltas = over_time;
  return std::min(bits, bits_over_time);
}

}  // namespace

ParameterEncoder::ParameterEncoder(const Tuning& tuning) : tunings_{tuning, tuning} {
  tunings_[static_cast<int>(IidGrid::fine)].ps_cross_masking = kFineCrossMasking;
  writer_.reserve(kMostBytes);
}

void ParameterEncoder::restart() {
  previous_.reset();
  grid_ = IidGrid::coarse;
}

void ParameterEncoder::set_richness(float richness) {
  const float bits_per_block =
      tuning().ps_precision_bits * std::pow(richness, tuning().ps_precision_growth) / kBlocksPerFrame;
  for (int band = 0; band < kStereoBands; ++band) {
    const float height = static_cast<float>(band) / (kStereoBands - 1) - 0.5F;
    precision_[band] = bits_per_block * std::pow(10.0F, tuning().ps_tilt_db * height / 10);
  }
}

std::span<const uint8_t> ParameterEncoder::encode(const ImageWindow& images, bool has_header, int max_bytes) {
  if (choose_grid(images)) {
    has_header = true;
    previous_.reset();
  }
  StereoRow weights = weigh_bands(images);
  for (int attempt = 1;; ++attempt) {
    const Candidate best = choose_envelopes(images, weights, has_header);
    writer_.clear();
    write_frame(best.frame, writer_);
    if (std::ssize(writer_.bytes()) <= max_bytes || attempt > kMostPricedAttempts) {
      previous_ = best.last;
      return writer_.bytes();
    }
    weights = scaled(weights, attempt < kMostPricedAttempts ? 1 / kPriceStep : 0);
  }
}

bool ParameterEncoder::choose_grid(const ImageWindow& images) {
  StereoRow left{}, right{};
  for (const Image& image : images) {
    for (size_t band = 0; band < left.size(); ++band) {
      left[band] += image[kLeft][band];
      right[band] += image[kRight][band];
    }
  }
  float all = 0, one_sided = 0;
  for (int band = 0; band < kStereoBands; ++band) {
    const auto [softer, louder] = std::minmax(left[band], right[band]);
    const float loudness = std::sqrt(std::sqrt(louder));
    all += loudness;
    one_sided += louder > kOneSidedRatio * softer ? loudness : 0;
  }
  const float least_share = tuning().ps_one_sided_share / (grid_ == IidGrid::fine ? 2 : 1);
  const IidGrid grid = one_sided > least_share * all ? IidGrid::fine : IidGrid::coarse;
  return all > 0 && std::exchange(grid_, grid) != grid;
}

/// For one block. An error counts against its band's own loudness, and a little more in the louder bands.
StereoRow ParameterEncoder::weigh_bands(const ImageWindow& images) const {
  StereoRow energy{};
  for (const Image& image : images) {
    for (int band = 0; band < kStereoBands; ++band)
      energy[band] += (image[kLeft][band] + image[kRight][band] + kQuietEnergy) / static_cast<float>(images.size());
  }
  const float mean = std::accumulate(energy.begin(), energy.end(), 0.0F) / kStereoBands;
  search::BandValues importance{};
  for (int band = 0; band < kStereoBands; ++band) importance[band] = energy[band] / mean;
  search::raise_to(importance, kStereoBands, tuning().ps_loudness_exponent);
  StereoRow weights{};
  for (int band = 0; band < kStereoBands; ++band)
    weights[band] = precision_[band] * importance[band] / std::sqrt(energy[band]);
  return weights;
}

ParameterEncoder::Candidate ParameterEncoder::choose_envelopes(const ImageWindow& images, const StereoRow& weights,
                                                               bool has_header) const {
  const Candidate held = try_envelopes({}, images, weights, has_header);
  Candidate best = try_envelopes(kFrameEnd, images, weights, has_header);
  if (held.cost <= best.cost && !has_header) return held;  // a decoder that starts at a header has nothing to hold
  for (const auto borders : {std::span<const int>(kEarlyJump), std::span<const int>(kLateJumps)}) {
    const Candidate other = try_envelopes(borders, images, weights, has_header);
    if (other.cost < best.cost) best = other;
  }
  return best;
}

/// With no envelope, the last cues are held.
ParameterEncoder::Candidate ParameterEncoder::try_envelopes(std::span<const int> borders, const ImageWindow& images,
                                                            const StereoRow& weights, bool has_header) const {
  const auto count = static_cast<int>(borders.size());
  Candidate candidate = {{.has_header = has_header,
                          .header = kHeaders[static_cast<int>(grid_)],
                          .variable_borders = count > 1,
                          .num_env = count},
                         previous_.value_or(Cues{})};
  if (count == 0)
    candidate.cost = ramp_error(std::span(images).first(kBlocksPerFrame), candidate.last, candidate.last, weights);
  for (int envelope = 0; envelope < count; ++envelope) {
    const int start = envelope == 0 ? 0 : borders[envelope - 1];
    const int length = borders[envelope] - start;
    const int next_length = envelope + 1 < count ? borders[envelope + 1] - borders[envelope] : length;
    if (candidate.frame.variable_borders) {
      candidate.frame.border_position[envelope] = borders[envelope] * kBlockSlots - 1;
      candidate.cost += kBorderPositionBits;
    }
    const Cues* base = envelope == 0 && has_header ? nullptr : &candidate.last;
    const Cues cues = fit_cues(image_around(images, start + length, length, next_length),
                               scaled(weights, static_cast<float>(length + next_length) / 2), base, grid_, tuning());
    for (const Parameter parameter : {kIid, kIcc})
      candidate.cost += static_cast<float>(code_deltas(cues, base, parameter, envelope, candidate.frame));
    candidate.cost += ramp_error(std::span(images).subspan(start, length),
                                 envelope == 0 && !previous_ ? cues : candidate.last, cues, weights);
    candidate.last = cues;
  }
  return candidate;
}

/// The decoder moves each matrix in a straight line from border to border (ISO/IEC 14496-3, 8.6.4.6.4).
float ParameterEncoder::ramp_error(std::span<const Image> blocks, const Cues& from, const Cues& to,
                                   const StereoRow& weights) const {
  const MatrixRows start = matrices_of(from, grid_);
  const MatrixRows end = matrices_of(to, grid_);
  float error = 0;
  for (size_t block = 0; block < blocks.size(); ++block) {
    const float progress = (static_cast<float>(block) + 0.5F) / static_cast<float>(blocks.size());
    MatrixRows now;
    for (int h = 0; h < kCoefficientCount; ++h) {
      for (size_t band = 0; band < now[h].size(); ++band)
        now[h][band] = start[h][band] + progress * (end[h][band] - start[h][band]);
    }
    error += image_error(blocks[block], now, weights, tuning());
  }
  return error;
}

}  // namespace sone::ps
