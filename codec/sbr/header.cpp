#include "codec/sbr/header.h"

#include "codec/bits/bit_counter.h"

namespace sone::sbr {
namespace {

constexpr int kReservedBits = 2;

}  // namespace

Header read_header(BitReader& reader) {
  Header header;
  header.amp_res = static_cast<AmpRes>(reader.read(1));
  header.spectrum.start_freq = reader.read_int(4);
  header.spectrum.stop_freq = reader.read_int(4);
  header.spectrum.xover_band = reader.read_int(3);
  reader.skip(kReservedBits);
  const bool header_extra_1 = reader.read_flag();
  const bool header_extra_2 = reader.read_flag();
  if (header_extra_1) {
    header.spectrum.freq_scale = reader.read_int(2);
    header.spectrum.alter_scale = reader.read_flag();
    header.spectrum.noise_bands = reader.read_int(2);
  }
  if (header_extra_2) {
    header.adjuster.limiter_bands = reader.read_int(2);
    header.adjuster.limiter_gains = reader.read_int(2);
    header.adjuster.interpol_freq = reader.read_flag();
    header.adjuster.smoothing_mode = reader.read_flag();
  }
  return header;
}

template <typename Writer>
void write_header(const Header& header, Writer& writer) {
  const auto& [amp_res, spectrum, adjuster] = header;
  const bool header_extra_1 =
      spectrum != SpectrumSettings{spectrum.start_freq, spectrum.stop_freq, spectrum.xover_band};
  const bool header_extra_2 = adjuster != AdjusterSettings{};
  writer.write(static_cast<int>(amp_res), 1);
  writer.write(spectrum.start_freq, 4);
  writer.write(spectrum.stop_freq, 4);
  writer.write(spectrum.xover_band, 3);
  writer.write(0, kReservedBits);
  writer.write_flag(header_extra_1);
  writer.write_flag(header_extra_2);
  if (header_extra_1) {
    writer.write(spectrum.freq_scale, 2);
    writer.write_flag(spectrum.alter_scale);
    writer.write(spectrum.noise_bands, 2);
  }
  if (header_extra_2) {
    writer.write(adjuster.limiter_bands, 2);
    writer.write(adjuster.limiter_gains, 2);
    writer.write_flag(adjuster.interpol_freq);
    writer.write_flag(adjuster.smoothing_mode);
  }
}

template void write_header(const Header&, BitWriter&);
template void write_header(const Header&, BitCounter&);

}  // namespace sone::sbr
