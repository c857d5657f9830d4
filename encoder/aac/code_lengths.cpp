#include "encoder/aac/code_lengths.h"

#include <cstdlib>
#include <span>

namespace sone::aac {
namespace {

/// Gives each row the mean length, sign bits included, of the codewords that have its magnitudes.
void fill_column(const SpectrumCodebook& codebook, int row_base, std::span<search::LengthRow> rows, int column) {
  std::array<float, search::kPairBase * search::kPairBase> totals{};
  std::array<float, totals.size()> counts{};
  for (size_t index = 0; index < codebook.code.size(); ++index) {
    int row = 0;
    int bits = codebook.code[index].length;
    for (int digits = static_cast<int>(index), place = 1, i = 0; i < codebook.dimension;
         ++i, digits /= codebook.base(), place *= row_base) {
      const int magnitude = std::abs(digits % codebook.base() - (codebook.is_unsigned ? 0 : codebook.lav));
      row += magnitude * place;
      if (codebook.is_unsigned && magnitude > 0) ++bits;
    }
    totals[row] += static_cast<float>(bits);
    ++counts[row];
  }
  for (size_t row = 0; row < rows.size(); ++row)
    rows[row].bits[column] = counts[row] > 0 ? totals[row] / counts[row] : search::LengthRow::kImpossible;
}

}  // namespace

const CodeLengths& code_lengths() {
  static const CodeLengths lengths = [] {
    CodeLengths table{};
    for (int codebook = kFirstQuadCodebook; codebook < kFirstPairCodebook; ++codebook) {
      fill_column(kSpectrumCodebooks[codebook], search::kQuadBase, table.quads, codebook - kFirstQuadCodebook);
    }
    for (int codebook = kFirstPairCodebook; codebook < std::ssize(kSpectrumCodebooks); ++codebook) {
      fill_column(kSpectrumCodebooks[codebook], search::kPairBase, table.pairs, codebook - kFirstPairCodebook);
    }
    for (size_t row = 1; row < table.pairs.size(); ++row)
      table.pairs[row].bits[kZeroCodebookColumn] = search::LengthRow::kImpossible;
    for (size_t i = 0; i < kScalefactorCode.size(); ++i) table.scalefactor_deltas[i] = kScalefactorCode[i].length;
    return table;
  }();
  return lengths;
}

}  // namespace sone::aac
