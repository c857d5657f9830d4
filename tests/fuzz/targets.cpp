#include "tests/fuzz/targets.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "codec/aac/syntax.h"
#include "codec/container/latm.h"
#include "codec/container/mp4_box.h"
#include "codec/container/stream_reader.h"
#include "codec/dsp/interleave.h"
#include "codec/format.h"
#include "decoder/sbr/element_decoder.h"
#include "tests/fuzz/program_input.h"
#include "tests/support/signals.h"
#include "tests/support/streams.h"

namespace sone::fuzz {
namespace {

using container::at_most;
using container::ByteWriter;
using container::Item;
using container::mp4::FieldReader;

// Short runs find more per second.
constexpr size_t kMostPackets = 12;
constexpr size_t kSeedPackets = 5;
constexpr size_t kMostItems = 2000;
constexpr size_t kMostValues = 1 << 16;

/// A packet is its length in two bytes, and then its bytes.
Bytes take_packet(FieldReader& reader) {
  const size_t size = reader.number(2);
  const Bytes packet = at_most(reader.rest(), size);
  reader.skip(size);
  return packet;
}

void put_packet(ByteWriter& writer, Bytes packet) {
  writer.number(packet.size(), 2);
  writer.append(packet);
}

Input copy_of(Bytes bytes) { return {bytes.begin(), bytes.end()}; }

/// Calls visit(Item) for the first frames of a stream.
template <typename Visit>
void for_first_frames(Bytes stream, size_t frames, Visit visit) {
  MemorySource source(stream);
  container::Input input(source);
  container::StreamReader reader(input);
  for (Result<Item> item = reader.next(); item && item->kind != Item::Kind::end && frames > 0; item = reader.next()) {
    if (item->kind != Item::Kind::frame) continue;
    visit(*item);
    --frames;
  }
}

/// All zeros give the defaults.
DecoderConfig take_decoder_config(FieldReader& reader) {
  BitReader bits(reader.rest());
  reader.skip(2);
  DecoderConfig config;
  config.downmix = static_cast<Downmix>(bits.read(2) % 3);
  config.ssr_bands = 4 - bits.read_int(2);
  for (bool* flag : {&config.strict, &config.ignore_crc, &config.gapless, &config.deemphasis, &config.low_power_sbr,
                     &config.downsampled_sbr}) {
    *flag ^= bits.read_flag();
  }
  config.drc_cut = config.drc_boost = static_cast<float>(bits.read(1));
  config.threads = 1 + bits.read_int(1);
  return config;
}

void check_block(const PcmBlock& block) {
  if (block.pcm.empty()) return;
  const PcmFormat& format = block.format;
  require(format.sample_rate_hz > 0 && format.channels > 0 && format.channels <= kMaxChannels &&
              block.pcm.size() % format.channels == 0,
          "a block has a format and whole samples");
  require(dsp::all_finite(block.pcm), "samples are finite");
}

// ---- container: every container's parser, without decoding

/// A digest of all that the reader gives. With `unpushed`, the input gets those bytes in chunks.
uint64_t walk(container::Input input, Bytes unpushed = {}, size_t chunk_bytes = 0) {
  container::StreamReader reader(input);
  uint64_t digest = 0;
  for (size_t items = 0; items < kMostItems;) {
    const Result<Item> item = reader.next();
    if (!item || item->kind == Item::Kind::end) break;
    if (item->kind == Item::Kind::pending) {
      require(!input.is_closed(), "a closed input is not waited for");
      unpushed.empty() ? input.close() : input.push(at_most(unpushed, chunk_bytes));
      unpushed = container::after(unpushed, chunk_bytes);
      continue;
    }
    const uint64_t last_byte = item->bytes.empty() ? 0 : item->bytes.back();
    digest = 31 * digest + static_cast<uint64_t>(item->kind) + item->bytes.size() + last_byte + item->junk_bytes;
    ++items;
  }
  return digest;
}

void run_container(Bytes input) {
  MemorySource file(input);
  walk(container::Input(file));
  test::PipeSource pipe(input);
  require(walk(container::Input(pipe)) == walk(container::Input(), input, 1 + input.size() % 97),
          "how the input is cut up makes no difference");
}

// ---- stream: whole files, with trimming, seeking and threads

void run_stream(Bytes input) {
  FieldReader reader(input);
  const DecoderConfig config = take_decoder_config(reader);
  const auto target = static_cast<int64_t>(reader.number(2));
  MemorySource source(reader.rest());
  Result<FileDecoder> decoder = FileDecoder::open(source, config);
  if (!decoder) return;
  require(dsp::all_finite(test::read_rest(*decoder, kMostValues).pcm), "samples are finite");
  if (target == 0 || !decoder->seek(target)) return;
  if (const Result<PcmBlock> block = decoder->read()) check_block(*block);
}

Input seed_stream(Bytes stream) {
  ByteWriter writer;
  writer.zeros(4);
  writer.append(stream);
  return copy_of(writer.bytes());
}

// ---- aac, mpa, latm: the frame decoders

/// An empty packet is lost, and one of a single byte stands for a seek.
void decode_packets(FieldReader& reader, Result<PacketDecoder> decoder) {
  for (size_t i = 0; decoder && i < kMostPackets && !reader.rest().empty(); ++i) {
    const Input packet = copy_of(take_packet(reader));  // by itself, so that a read past its end shows
    if (packet.empty()) {
      FieldReader ahead = reader;
      check_block(decoder->conceal_before(copy_of(take_packet(ahead))));
    } else if (packet.size() == 1) {
      decoder->reset();
    } else if (const Result<DecodeStep> step = decoder->decode(packet)) {
      check_block(step->block);
      require(copy_of(decoder->ancillary_data()).size() < 1 << 20, "ancillary data can be read");
    }
  }
}

void run_aac(Bytes input) {
  FieldReader reader(input);
  const DecoderConfig config = take_decoder_config(reader);
  const Bytes audio_specific_config = take_packet(reader);
  if (!audio_specific_config.empty()) decode_packets(reader, PacketDecoder::create(audio_specific_config, config));
}

void run_mpa(Bytes input) {
  FieldReader reader(input);
  const DecoderConfig config = take_decoder_config(reader);
  decode_packets(reader, PacketDecoder::create({}, config));
}

void run_latm(Bytes input) {
  FieldReader reader(input);
  const DecoderConfig config = take_decoder_config(reader);
  const Input stream_mux_config = copy_of(take_packet(reader));
  decode_packets(reader, PacketDecoder::create_for_latm(stream_mux_config, config));
}

/// The configuration is in band or out of it, as the stream's size happens to be.
Input seed_latm(Bytes stream) {
  const bool is_in_band = stream.size() % 2 == 0;
  ByteWriter writer;
  for_first_frames(stream, kSeedPackets, [&](const Item& item) {
    if (!item.aac) return;
    BitWriter element;
    if (writer.size() == 0) {
      writer.zeros(2);
      if (!is_in_band) container::write_stream_mux_config(element, *item.aac, 0);
      put_packet(writer, element.bytes());
      element.clear();
    }
    if (is_in_band) {
      element.write_flag(false);
      container::write_stream_mux_config(element, *item.aac, 0);
    }
    container::write_latm_payload(element, item.bytes);
    put_packet(writer, element.bytes());
  });
  return copy_of(writer.bytes());
}

template <bool kIsAac>
Input seed_packets(Bytes stream) {
  ByteWriter writer;
  for_first_frames(stream, kSeedPackets, [&](const Item& item) {
    if ((item.aac != nullptr) != kIsAac) return;
    if (writer.size() == 0) {
      writer.zeros(2);
      if (kIsAac) put_packet(writer, aac::write_audio_specific_config(*item.aac));
    }
    put_packet(writer, item.bytes);
  });
  return copy_of(writer.bytes());
}

// ---- sbr: SBR and PS payloads, over a fixed core signal

void run_sbr(Bytes input) {
  FieldReader reader(input);
  sbr::ElementConfig config;
  config.core_rate_hz = *aac::sample_rate_of_index(static_cast<int>(3 + reader.number(1) % 9));
  const uint64_t flags = reader.number(1);
  config.channels = (flags & 1) != 0 ? 2 : 1;
  config.low_power = (flags & 2) != 0;
  config.parametric_stereo = config.channels == 1 && !config.low_power;
  config.mono_downmix = config.channels == 2 && (flags & 4) != 0;
  config.downsampled = (flags & 8) != 0;
  config.core_length = (flags & 16) != 0 ? aac::kFrameLength960 : aac::kFrameLength;
  config.ignore_crc = (flags & 32) != 0;
  if ((flags & 128) != 0) {
    config.core_length /= 2;
    config.parametric_stereo = false;
    config.first_header.spectrum = {5, 5};
  }
  sbr::ElementDecoder decoder(config);

  static const std::vector<float> kLoud = test::noise(aac::kFrameLength, 1, kFullScale);
  static const std::vector<float> kSilent(aac::kFrameLength);
  const std::vector<const float*> core(config.channels, (flags & 64) != 0 ? kSilent.data() : kLoud.data());
  std::vector<float> pcm(static_cast<size_t>(decoder.output_channels()) * decoder.output_length());
  std::vector<float*> planes;
  for (size_t first = 0; first < pcm.size(); first += decoder.output_length()) planes.push_back(&pcm[first]);
  for (size_t i = 0; i < kMostPackets && !reader.rest().empty(); ++i) {
    const Input payload = copy_of(take_packet(reader));
    if (payload.size() == 1) {
      payload[0] % 2 == 0 ? decoder.conceal(core, planes) : decoder.reset_like(decoder);
    } else if (const Status status = decoder.decode(payload, core, planes); !status) {
      require(!status.error().message.empty(), "an error names its cause");
    }
    require(dsp::all_finite(pcm), "samples are finite");
  }
}

Input seed_sbr(Bytes stream) {
  ByteWriter writer;
  for_first_frames(stream, kMostPackets, [&](const Item& item) {
    BitReader reader(item.bytes);
    aac::RawDataBlock block;
    if (!item.aac || !aac::read_raw_data_block(reader, item.aac->parameters(), block)) return;
    for (size_t i = 1; i < block.elements.size(); ++i) {
      const auto* core = std::get_if<aac::ChannelElement>(&block.elements[i - 1]);
      const auto* fill = std::get_if<aac::FillElement>(&block.elements[i]);
      if (core == nullptr || fill == nullptr || fill->payload.empty()) continue;
      if (fill->payload[0] >> 4 < static_cast<int>(aac::ExtensionType::sbr_data)) continue;
      if (writer.size() == 0) writer.number((aac::nearest_rate_index(item.aac->sample_rate_hz) + 6) % 9, 1);
      if (writer.size() == 1) writer.number(core->channels() - 1, 1);
      put_packet(writer, {fill->payload.begin(), fill->payload.end()});
      return;
    }
  });
  return copy_of(writer.bytes());
}

// ---- encoder: any settings and samples

constexpr size_t kEncoderSettingBytes = 32;

EncoderConfig read_encoder_config(BitReader& bits) {
  const auto choose = [&]<typename Enum>(Enum& value, Enum last) {
    value = static_cast<Enum>(bits.read(4) % (static_cast<unsigned>(last) + 1));
  };
  EncoderConfig config;
  choose(config.codec, Codec::aac_eld);
  config.container = static_cast<Container>(static_cast<int>(Container::mp4) + bits.read_int(2));
  if (is_mpa(config.codec)) config.container = Container::mpa;
  config.format.sample_rate_hz = nearest_sample_rate(config.codec, 4000 * bits.read_int(5));
  config.format.channels = bits.read_flag() ? 1 + bits.read_int(3) : 2;
  choose(config.rate_mode, RateMode::average);
  choose(config.effort, Effort::best);
  choose(config.psy_model, PsyModel::tgpp);
  choose(config.search, Search::tgpp);
  choose(config.aac.sbr_signalling, SbrSignalling::implicit);
  choose(config.mpa.channel_mode, MpaChannelMode::mid_side);
  config.bitrate_bps = bits.read_int(10) * 1000;
  config.quality = static_cast<float>(bits.read(6)) / 6;
  for (bool* flag : {&config.tools.block_switching, &config.tools.mid_side, &config.tools.intensity_stereo,
                     &config.tools.noise_substitution, &config.tools.temporal_noise_shaping, &config.aac.mpeg2,
                     &config.mpa.free_format, &config.crc}) {
    *flag ^= bits.read_flag();
  }
  if (config.container == Container::adts) config.aac.blocks_per_frame += bits.read_int(2);
  if (bits.read_flag()) config.bandwidth_hz = 50 * bits.read_int(10);
  if (bits.read_flag()) config.max_packet_bytes = bits.read_int(11);
  if (bits.read_flag()) config.format.channel_mask = bits.read(18);
  for (bool* flag :
       {&config.tools.gain_control, &config.aac.dynamic_range_control, &config.aac.voice_over, &config.live}) {
    *flag ^= bits.read_flag();
  }
  if (bits.read_flag()) config.max_reservoir_bits = bits.read_int(13);
  if (config.container == Container::mp4 && bits.read_flag()) config.fragment_ms = bits.read_int(8);
  if (bits.read_flag())
    config.aac.frame_length = is_low_delay(config.codec) ? aac::kFrameLength480 : aac::kFrameLength960;
  if (config.codec == Codec::aac_eld) choose(config.aac.eld_sbr, EldSbr::single_rate);
  config.aac.sbr_crc = bits.read(2) == 3;
  if (bits.read(2) == 3) config.aac.matrix_mixdown = bits.read_int(2);
  return config;
}

/// Each three bytes are a stretch of noise, a tone, a step or an impulse, at any level that a float has.
std::vector<float> read_signal(Bytes recipe, size_t channels) {
  constexpr size_t kMostEncodedValues = 12000;
  std::vector<float> pcm;
  for (; recipe.size() >= 3 && pcm.size() < kMostEncodedValues; recipe = recipe.subspan(3)) {
    const float level = std::ldexp(1.0F, static_cast<int8_t>(recipe[0]));
    const size_t count = 8 * size_t{recipe[1]} + 1;
    const int kind = recipe[2] % 4;
    std::vector<float> stretch = kind == 0   ? test::noise(count, recipe[2], level)
                                 : kind == 1 ? test::sine(count, recipe[2], 512, level)
                                             : std::vector<float>(count, kind == 2 ? level : 0);
    stretch.front() = -level;
    pcm.insert(pcm.end(), stretch.begin(), stretch.end());
  }
  pcm.resize(pcm.size() / channels * channels);
  return pcm;
}

/// Whether a change is refused or not, the stream must go on.
void change_settings(FileEncoder& encoder, BitReader& bits) {
  const auto check = [](const Status& status) {
    require(status || !status.error().message.empty(), "an error names its cause");
  };
  if (bits.read_flag()) check(encoder.set_bitrate(8000 * bits.read_int(6)));
  if (bits.read_flag()) check(encoder.set_quality(static_cast<float>(bits.read(4))));
  if (bits.read_flag()) check(encoder.set_max_reservoir_bits(100 * bits.read_int(6)));
  if (bits.read_flag()) check(encoder.request_join_point());
  if (bits.read_flag()) check(encoder.add_ancillary_data(Input(bits.read(8), 0xFF)));
}

void run_encoder(Bytes input) {
  BitReader bits(at_most(input, kEncoderSettingBytes));
  const EncoderConfig config = read_encoder_config(bits);
  const size_t channels = config.format.channels + (config.aac.voice_over ? 1 : 0);
  const std::vector<float> pcm = read_signal(container::after(input, kEncoderSettingBytes), channels);
  MemorySink sink;
  Result<FileEncoder> encoder = FileEncoder::create(config, sink);
  if (!encoder) return require(!encoder.error().message.empty(), "an error names its cause");
  const size_t half = pcm.size() / channels / 2 * channels;
  const Status first_half = encoder->write(std::span(pcm).first(half));
  if (config.live || is_low_delay(config.codec)) change_settings(*encoder, bits);
  require(first_half && encoder->write(std::span(pcm).subspan(half)) && encoder->finish(),
          "settings that were accepted encode any finite samples");

  const test::Played played = test::play(sink.bytes());
  const std::string complaint = played.error ? played.error->message : played.damage.first_cause;
  require(complaint.empty(), ("our streams decode without damage, but: " + complaint).c_str());
  require(dsp::all_finite(played.pcm), "samples are finite");
  if (config.container == Container::mp4) {
    require(played.pcm.size() == pcm.size() / channels * config.format.channels, "MP4 keeps the length");
  }
}

/// Any bytes will do as a recipe; the settings are the stream's codec with the defaults.
Input seed_encoder(Bytes stream) {
  const test::Played played = test::play(stream);
  BitWriter settings;
  settings.write(static_cast<int>(played.info.codec), 4);
  settings.write(0, 2);
  settings.write(11, 5);  // 44.1 kHz
  Input input = copy_of(settings.bytes());
  input.resize(kEncoderSettingBytes);
  input.insert(input.end(), {0xFD, 200, 0, 0xFF, 255, 3, 0xFE, 255, 21});
  return input;
}

constexpr Target kTargets[] = {
    {"container", run_container, copy_of},
    {"stream", run_stream, seed_stream},
    {"aac", run_aac, seed_packets<true>},
    {"latm", run_latm, seed_latm},
    {"sbr", run_sbr, seed_sbr},
    {"mpa", run_mpa, seed_packets<false>},
    {"encoder", run_encoder, seed_encoder},
    {"program", run_program_input, seed_program_input},
    {"text", run_text_input, seed_text_input},
    {"chapters", run_mp4_metadata, seed_mp4_metadata},
};

}  // namespace

void require(bool promise, const char* what) {
  if (promise) return;
  std::fprintf(stderr, "broken promise: %s\n", what);
  std::abort();
}

std::span<const Target> targets() { return kTargets; }

std::vector<Input> sample_streams() {
  constexpr size_t kSamples = 5000;
  const std::vector<float> pcm = test::music(kSamples, 44100, 2);
  std::vector<Input> streams;
  const auto add = [&](const EncoderConfig& config, auto sink) {
    Result<FileEncoder> encoder = FileEncoder::create(config, sink);
    if (encoder && encoder->write(pcm) && encoder->finish()) streams.push_back(sink.bytes());
  };
  for (const Codec codec : {Codec::mp1, Codec::mp2, Codec::mp3, Codec::aac, Codec::aac_main, Codec::aac_ssr,
                            Codec::he_aac, Codec::he_aac_v2, Codec::aac_ld, Codec::aac_eld}) {
    add(test::quick_config(codec, is_mpa(codec) ? Container::mpa : Container::mp4), MemorySink());
  }
  for (const Container container : {Container::mp4, Container::adts, Container::adif, Container::latm}) {
    add(test::quick_config(Codec::aac, container), test::PipeSink());
  }
  EncoderConfig low_delay_sbr = test::quick_config(Codec::aac_eld, Container::latm);
  low_delay_sbr.aac = {
      .dynamic_range_control = true, .frame_length = aac::kFrameLength480, .eld_sbr = EldSbr::dual_rate};
  add(low_delay_sbr, MemorySink());
  EncoderConfig protected_blocks = test::quick_config(Codec::aac, Container::adts);
  protected_blocks.crc = true;
  protected_blocks.aac.blocks_per_frame = 3;
  add(protected_blocks, MemorySink());
  return streams;
}

}  // namespace sone::fuzz
