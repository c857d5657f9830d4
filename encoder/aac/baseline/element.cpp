#include "encoder/aac/baseline/element.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "codec/aac/dequantise.h"
#include "encoder/aac/channel_coding.h"
#include "encoder/aac/code_lengths.h"

namespace sone::aac::baseline {
namespace {

constexpr float kMagicNumber = 0.4054F;

using CodebookBits = std::array<float, kEscapeCodebook + 1>;

int quantise(float line, int scalefactor) {
  const float root = std::sqrt(std::abs(line));
  const float scaled = root * std::sqrt(root) * search::companded_gains()[scalefactor - kScalefactorOffset];
  return static_cast<int>(std::min<float>(scaled + kMagicNumber, kMaxQuantised));
}

CodebookBits count_bits(std::span<const int> magnitudes) {
  const CodeLengths& lengths = code_lengths();
  CodebookBits bits{};
  const auto add_tuples = [&](int dimension, int base, const search::LengthRow* rows, int first_codebook,
                              int end_codebook) {
    for (size_t first = 0; first < magnitudes.size(); first += dimension) {
      int row = 0;
      for (const int magnitude : magnitudes.subspan(first, dimension)) row = row * base + std::min(magnitude, base - 1);
      for (int codebook = first_codebook; codebook < end_codebook; ++codebook)
        bits[codebook] += rows[row].bits[codebook - first_codebook];
    }
  };
  add_tuples(4, search::kQuadBase, lengths.quads.data(), kFirstQuadCodebook, kFirstPairCodebook);
  add_tuples(2, search::kPairBase, lengths.pairs.data(), kFirstPairCodebook, kEscapeCodebook + 1);
  for (const unsigned magnitude : magnitudes) {
    if (magnitude > 0) bits[kZeroCodebook] = search::LengthRow::kImpossible;
    if (magnitude > 15) bits[kEscapeCodebook] += static_cast<float>(2 * std::bit_width(magnitude) - 5);
  }
  return bits;
}

struct Section {
  int bands;
  CodebookBits bits;

  int codebook() const { return static_cast<int>(std::ranges::min_element(bits) - bits.begin()); }
  float least_bits() const { return std::ranges::min(bits); }
  Section operator+(const Section& next) const {
    Section merged{bands + next.bands, {}};
    std::ranges::transform(bits, next.bits, merged.bits.begin(), std::plus());
    return merged;
  }
};

/// Starts from a section for each band, and joins the two neighbours that save most until none save anything.
std::span<Section> merge_greedily(std::span<Section> sections, float side_bits) {
  for (;; sections = sections.first(sections.size() - 1)) {
    float best_saving = 0;
    size_t best = 0;
    for (size_t i = 0; i + 1 < sections.size(); ++i) {
      const float saving = sections[i].least_bits() + sections[i + 1].least_bits() + side_bits -
                           (sections[i] + sections[i + 1]).least_bits();
      if (saving > best_saving) best = i;
      best_saving = std::max(best_saving, saving);
    }
    if (best_saving <= 0) return sections;
    sections[best] = sections[best] + sections[best + 1];
    std::shift_left(sections.begin() + static_cast<ptrdiff_t>(best) + 1, sections.end(), 1);
  }
}

void choose_sections_greedily(const BandLayout& layout, ChannelCoding& coding) {
  const int sfbs = layout.info.max_sfb;
  std::array<Section, 64> sections;
  for (int band = 0; band < layout.count();) {
    for (int sfb = 0; sfb < sfbs; ++sfb) {
      sections[sfb] = {
          1, count_bits(std::span(coding.magnitudes).subspan(layout.edges[band + sfb], layout.width(band + sfb)))};
    }
    for (const Section& section : merge_greedily(std::span(sections).first(sfbs), layout.section_bits())) {
      for (int i = 0; i < section.bands; ++i) coding.bands[band++].codebook = section.codebook();
    }
  }
}

}  // namespace

float form_factor(const Channel& channel, const BandLayout& layout, int band) {
  float total = 0;
  for (int i = layout.edges[band]; i < layout.edges[band + 1]; ++i) total += std::sqrt(std::abs(channel.lines[i]));
  return total;
}

float quantisation_noise(const Channel& channel, const BandLayout& layout, int band, int scalefactor) {
  if (scalefactor == kDropped) return channel.energy[band];
  const std::span<const float> powers = power_4_3_table();
  float total = 0;
  for (int i = layout.edges[band]; i < layout.edges[band + 1]; ++i) {
    const float error =
        std::abs(channel.lines[i]) - scalefactor_gain(scalefactor) * powers[quantise(channel.lines[i], scalefactor)];
    total += error * error;
  }
  return total;
}

int finest_scalefactor(const Channel& channel, const BandLayout& layout, int band) {
  float largest = 1e-9F;
  for (int i = layout.edges[band]; i < layout.edges[band + 1]; ++i)
    largest = std::max(largest, std::abs(channel.lines[i]));
  const float step = 4 * std::log2(largest / power_4_3_table()[kMaxQuantised]);
  return std::clamp(static_cast<int>(std::ceil(step)) + kScalefactorOffset, 0, kMaxScalefactor);
}

void code_channel(const Channel& channel, const BandLayout& layout, const Bands& bands,
                  const Scalefactors& scalefactors, ChannelStream& stream) {
  int least_allowed = 0;
  for (int band = 0; band < layout.count(); ++band)
    least_allowed = std::max(least_allowed, scalefactors[band] - kMaxScalefactorDelta);

  ChannelCoding coding{};
  for (int band = 0; band < layout.count(); ++band) {
    const int scalefactor = coding.bands[band].value = std::max(scalefactors[band], least_allowed);
    if (scalefactors[band] == kDropped) continue;
    for (int i = layout.edges[band]; i < layout.edges[band + 1]; ++i)
      coding.magnitudes[i] = quantise(channel.lines[i], scalefactor);
  }
  choose_sections_greedily(layout, coding);
  store_channel(channel.lines, layout, bands, coding, stream);
}

}  // namespace sone::aac::baseline
