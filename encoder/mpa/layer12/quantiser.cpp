#include "encoder/mpa/layer12/quantiser.h"

#include "codec/format.h"
#include "encoder/mpa/layer12/subband_kernels.h"

namespace sone::mpa::layer12 {

void quantise(const Slot* slots, const Scalefactors& scalefactors, int ch, Layer12Frame& frame) {
  const SubbandLayout layout(frame.header);
  Slot middles{};
  Slot scales[3] = {};
  for (int sb = 0; sb < layout.sblimit; ++sb) {
    if (frame.allocation[ch][sb] == 0 || ch >= layout.coded_channels(sb)) continue;
    const auto steps = static_cast<float>(layout.quantiser(sb, frame.allocation[ch][sb]).steps);
    middles[sb] = (steps - 1) / 2;
    for (int part = 0; part < layout.parts; ++part)
      scales[part][sb] = steps / (2 * kFullScale * scalefactor_value(scalefactors[part][sb]));
  }
  for (int part = 0, s = 0; part < layout.parts; ++part, s += kPartSlots)
    quantise_part(slots + s, middles, scales[part], frame.sample[ch] + s);
  if (ch == 1) share_intensity_samples(layout, frame);
}

void select_scfsi(Layer12Frame& frame) {
  if (frame.header.layer == 1) return;
  constexpr Scfsi kSelections[2][2] = {{Scfsi::none, Scfsi::last_two}, {Scfsi::first_two, Scfsi::all}};
  for (int ch = 0; ch < frame.header.channels(); ++ch) {
    const auto& [first, second, third] = frame.scalefactor[ch];
    for (int sb = 0; sb < kSubbands; ++sb) {
      if (frame.allocation[ch][sb] != 0)
        frame.scfsi[ch][sb] = kSelections[first[sb] == second[sb]][second[sb] == third[sb]];
    }
  }
}

}  // namespace sone::mpa::layer12
