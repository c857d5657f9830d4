#include "encoder/aac/channel_coding.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <numbers>

#include "codec/aac/tables.h"
#include "encoder/search/quantiser.h"

namespace sone::aac {
namespace {

/// Every band is a multiple of this many lines wide.
constexpr int kQuad = 4;

/// Keeps the differentially coded values in range and cheap.
struct ScalefactorChain {
  /// A band of zeros repeats the scalefactor before it, which has the shortest code.
  int next_scalefactor(int wanted, bool is_silent) {
    if (!first || !is_silent) last = wanted;
    if (!first) first = wanted;
    return last;
  }
  int next_noise_energy(int wanted) {
    noise = noise ? std::clamp(wanted, *noise - kMaxScalefactorDelta, *noise + kMaxScalefactorDelta) : wanted;
    return *noise;
  }

  std::optional<int> first;
  int last = 0;
  std::optional<int> noise;
};

/// Returns whether all of them are zero.
bool copy_values(const int16_t* from, int count, int16_t* to) {
  uint64_t any = 0;
  for (int i = 0; i < count; i += kQuad) {
    uint64_t quad = 0;
    std::memcpy(&quad, from + i, sizeof quad);
    std::memcpy(to + i, &quad, sizeof quad);
    any |= quad;
  }
  return any == 0;
}

}  // namespace

int noise_energy_of(float energy, int windows) {
  // 2 log2 of a window's energy, rounded: the exponent of its square times the root of 2.
  constexpr float kLeastEnergy = 1e-3F;
  const double window_energy = std::max(energy / static_cast<float>(windows), kLeastEnergy);
  return static_cast<int>(std::bit_cast<uint64_t>(window_energy * window_energy * std::numbers::sqrt2) >> 52) - 1023;
}

void store_channel(const search::LineValues& lines, const BandLayout& layout, const Bands& bands,
                   const ChannelCoding& coding, ChannelStream& stream) {
  std::array<int16_t, search::kMaxLines + search::kLinePadding> values;  // in the layout's order
  search::copy_signs(coding.magnitudes.data(), lines.data(), layout.edges[layout.count()], values.data());
  ScalefactorChain chain;
  stream.quantised.fill(0);
  int band = 0;
  int group_start = 0;
  for (int group = 0; group < layout.info.num_window_groups(); ++group) {
    for (int sfb = 0; sfb < layout.info.max_sfb; ++sfb, ++band) {
      auto [codebook, value] = coding.bands[band];
      if (codebook == kNoiseCodebook) value = chain.next_noise_energy(value);
      if (has_spectral_data(codebook)) {
        const int width = bands.width(sfb);
        bool is_silent = true;
        int16_t* window = &stream.quantised[group_start + bands.offsets[sfb]];
        for (int first = layout.edges[band]; first < layout.edges[band + 1]; first += width, window += bands.lines())
          is_silent &= copy_values(&values[first], width, window);
        value = chain.next_scalefactor(value, is_silent);
      }
      stream.codebook[band_index(group, sfb)] = static_cast<uint8_t>(codebook);
      stream.scalefactor[band_index(group, sfb)] = static_cast<int16_t>(codebook == kZeroCodebook ? 0 : value);
    }
    group_start += layout.info.window_group_length[group] * bands.lines();
  }
  stream.global_gain = static_cast<uint8_t>(chain.first.value_or(kScalefactorOffset));
}

}  // namespace sone::aac
