#include "encoder/aac/channel_coding.h"

#include <algorithm>
#include <bit>
#include <numbers>

#include "encoder/aac/code_lengths.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/aac/channel_coding.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::aac::HWY_NAMESPACE {
namespace {

using namespace simd::HWY_NAMESPACE;
using search::LengthRow;

/// Every band is a multiple of four lines wide.
using Four = hn::FixedTag<int32_t, 4>;

/// Keeps the differentially coded values in range and cheap.
struct ScalefactorChain {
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

/// Returns whether any value is not zero.
HWY_INLINE bool store_signed(const int32_t* magnitudes, const float* lines, int count, int16_t* values) {
  const hn::Rebind<int16_t, Four> narrow;
  auto any = hn::Zero(Four());
  for (int i = 0; i < count; i += 4) {
    const auto magnitude = hn::LoadU(Four(), magnitudes + i);
    const auto sign = hn::ShiftRight<31>(hn::BitCast(Four(), hn::LoadU(hn::FixedTag<float, 4>(), lines + i)));
    hn::StoreU(hn::DemoteTo(narrow, hn::Xor(magnitude, sign) - sign), narrow, values + i);
    any = hn::Or(any, magnitude);
  }
  return !hn::AllTrue(Four(), any == hn::Zero(Four()));
}

/// The states of the search for sections: a LengthRow of the pair codebooks, whose spare column is the zero codebook,
/// and then the quadruple codebooks.
constexpr int kStates = 12;
constexpr int kZeroState = 7;
constexpr std::array<int, kStates> kCodebookOfState = {5, 6, 7, 8, 9, 10, 11, kZeroCodebook, 1, 2, 3, 4};
using Quarter = hn::FixedTag<float, 4>;
using StateCosts = std::array<float, kStates>;

struct TupleRows {
  static constexpr int kLines = search::kMaxLines + ChannelCoding::kPadding;
  alignas(32) int32_t pairs[kLines / 2];
  alignas(32) int32_t quads[kLines / 4];
};

HWY_INLINE Ints joined(Ints low, Ints high, int base) {
  return hn::ConcatEven(IntTag(), high, low) * splat(base) + hn::ConcatOdd(IntTag(), high, low);
}

void find_rows(const int32_t* magnitudes, int count, TupleRows& rows) {
  for (int i = 0; i < count; i += 4 * kLanes) {
    Ints halves[2];
    for (int half = 0; half < 2; ++half) {
      const int first = i + 2 * half * kLanes;
      const auto pair_in = [&](int base) HWY_ATTR {
        return joined(hn::Min(load(magnitudes + first), splat(base - 1)),
                      hn::Min(load(magnitudes + first + kLanes), splat(base - 1)), base);
      };
      store(pair_in(search::kPairBase), rows.pairs + first / 2);
      halves[half] = pair_in(search::kQuadBase);
    }
    store(joined(halves[0], halves[1], search::kQuadBase * search::kQuadBase), rows.quads + i / 4);
  }
}

/// Escape sequences are left out: they are the same on every path.
HWY_INLINE void count_bits(const TupleRows& rows, int first_line, int end_line, const CodeLengths& lengths,
                           hn::Vec<Quarter> (&bits)[3]) {
  bits[0] = bits[1] = bits[2] = hn::Zero(Quarter());
  int any = 0;
  for (int quad = first_line / 4; quad < end_line / 4; ++quad) {
    const float* first = lengths.pairs[rows.pairs[2 * quad]].bits.data();
    const float* second = lengths.pairs[rows.pairs[2 * quad + 1]].bits.data();
    bits[0] = bits[0] + (hn::Load(Quarter(), first) + hn::Load(Quarter(), second));
    bits[1] = bits[1] + (hn::Load(Quarter(), first + 4) + hn::Load(Quarter(), second + 4));
    bits[2] = bits[2] + hn::Load(Quarter(), lengths.quads[rows.quads[quad]].bits.data());
    any |= rows.quads[quad];
  }
  // The zero codebook needs no scalefactor.
  const float zero_bits = any != 0 ? LengthRow::kImpossible : -lengths.delta_bits(0);
  bits[1] = hn::IfThenElse(hn::FirstN(Quarter(), kZeroState - 4), bits[1], hn::Set(Quarter(), zero_bits));
}

/// A Viterbi search over the bands `first` to `end - 1`.
float section_run(const TupleRows& rows, const BandLayout& layout, int first, int end, ChannelCoding& coding) {
  const CodeLengths& lengths = code_lengths();
  const auto section = hn::Set(Quarter(), layout.section_bits());
  alignas(16) std::array<StateCosts, search::kMaxBands> behind;  // the best path, for each state
  float bits = 0;
  hn::Vec<Quarter> carried[3] = {section, section, section};
  for (int band = first; band < end; ++band) {
    hn::Vec<Quarter> costs[3];
    count_bits(rows, layout.edges[band], layout.edges[band + 1], lengths, costs);
    for (int i = 0; i < 3; ++i) costs[i] = costs[i] + hn::Min(carried[i], section);
    const auto least = hn::MinOfLanes(Quarter(), hn::Min(hn::Min(costs[0], costs[1]), costs[2]));
    bits += hn::GetLane(least);
    for (int i = 0; i < 3; ++i) hn::Store(carried[i] = costs[i] - least, Quarter(), &behind[band][4 * i]);
  }
  int state = -1;
  for (int band = end - 1; band >= first; --band) {
    if (state < 0 || behind[band][state] > layout.section_bits())
      state = static_cast<int>(std::ranges::find(behind[band], 0.0F) - behind[band].begin());
    coding.bands[band].codebook = kCodebookOfState[state];
  }
  return bits;
}

}  // namespace

float choose_sections(const BandLayout& layout, ChannelCoding& coding) {
  float bits = 0;
  TupleRows rows;
  find_rows(coding.magnitudes.data(), layout.edges[layout.count()], rows);
  for (int group_start = 0; group_start < layout.count(); group_start += layout.info.max_sfb) {
    const int group_end = group_start + layout.info.max_sfb;
    for (int first = group_start, end = first; first < group_end; first = ++end) {
      while (end < group_end && coding.bands[end].codebook <= kEscapeCodebook) ++end;
      if (end > first) bits += section_run(rows, layout, first, end, coding);
    }
  }
  return bits;
}

void store_channel(const search::LineValues& lines, const BandLayout& layout, const Bands& bands,
                   const ChannelCoding& coding, ChannelStream& stream) {
  ScalefactorChain chain;
  stream.quantised.fill(0);
  int band = 0;
  int group_start = 0;
  for (int group = 0; group < layout.info.num_window_groups(); ++group) {
    for (int sfb = 0; sfb < layout.info.max_sfb; ++sfb, ++band) {
      auto [codebook, value] = coding.bands[band];
      if (codebook == kNoiseCodebook) value = chain.next_noise_energy(value);
      if (has_spectral_data(codebook)) {
        bool sounds = false;
        int16_t* values = &stream.quantised[group_start + bands.offsets[sfb]];
        for (int first = layout.edges[band]; first < layout.edges[band + 1];
             first += bands.width(sfb), values += bands.lines()) {
          sounds |= store_signed(&coding.magnitudes[first], &lines[first], bands.width(sfb), values);
        }
        value = chain.next_scalefactor(value, !sounds);
      }
      stream.codebook[band_index(group, sfb)] = static_cast<uint8_t>(codebook);
      stream.scalefactor[band_index(group, sfb)] = static_cast<int16_t>(codebook == kZeroCodebook ? 0 : value);
    }
    group_start += layout.info.window_group_length[group] * bands.lines();
  }
  stream.global_gain = static_cast<uint8_t>(chain.first.value_or(kScalefactorOffset));
}

}  // namespace sone::aac::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::aac {

HWY_EXPORT(choose_sections);
HWY_EXPORT(store_channel);

int noise_energy_of(float energy, int windows) {
  // 2 log2 of a window's energy, rounded: the exponent of its square times the root of 2.
  constexpr float kLeastEnergy = 1e-3F;
  const double window_energy = std::max(energy / static_cast<float>(windows), kLeastEnergy);
  return static_cast<int>(std::bit_cast<uint64_t>(window_energy * window_energy * std::numbers::sqrt2) >> 52) - 1023;
}

float choose_sections(const BandLayout& layout, ChannelCoding& coding) {
  return HWY_DYNAMIC_DISPATCH(choose_sections)(layout, coding);
}

void store_channel(const search::LineValues& lines, const BandLayout& layout, const Bands& bands,
                   const ChannelCoding& coding, ChannelStream& stream) {
  HWY_DYNAMIC_DISPATCH(store_channel)(lines, layout, bands, coding, stream);
}

}  // namespace sone::aac
#endif
