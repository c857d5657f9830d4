// Every command and flag. The help, the man page and the shell completion all come from what is declared here.
#include "apps/command_line.h"

#include "apps/commands.h"
#include "apps/compare/commands.h"
#include "apps/options/flags.h"
#include "apps/system/text.h"
#include "build_config.h"
#include "program_config.h"

namespace sone::app {
namespace {

/// A command, once its flags are parsed.
using Action = std::function<ExitStatus()>;

void add_batch_options(CLI::App& command, BatchOptions& options) {
  command.add_option("IN", options.inputs, "Files, folders, cue sheets, or - for standard input");
  const Flags flags(command, "Files");
  flags.word("-o,--output", "OUT", options.output, "A file, a folder, or - for standard output [beside the input]");
  flags.words("--list", "FILE", options.lists,
              "Take inputs from a playlist (M3U or PLS), or a text file with one to a line");
  auto* force = flags.toggle("-f,--force", options.force, "Overwrite outputs that exist");
  flags.toggle("--skip-existing", options.skip_existing, "Leave out inputs whose output exists")->excludes(force);
  flags.number("-j,--jobs", "N", options.threads, 0, kMaxThreads, "Threads to use; the output is the same [all cores]");
  flags.toggle("--quiet", options.quiet, "Print only warnings and errors");
}

void add_track_option(const Flags& flags, int& track) {
  constexpr int kMostTracks = 1000;
  flags.number("--track", "N", track, 1, kMostTracks, "Take this audio track, counted from 1 [the default one]");
}

void add_input_options(CLI::App& command, InputOptions& options) {
  const Flags flags(command, "Audio");
  add_track_option(flags, options.decoder.track);
  flags.number("--rate", "HZ", options.sample_rate_hz, 1000, 768000, "Resample to this rate");
  flags.choice("--downmix", options.decoder.downmix, kDownmixes, "Mix to one or two channels, without clipping");
  flags.value("--start", "TIME", options.start_seconds, parse_time, "Begin at this time: seconds or [H:]M:S");
  flags.value("--duration", "TIME", options.duration_seconds, parse_time, "Stop after this much audio");
  flags.toggle("--strict", options.decoder.strict, "Fail on a damaged or cut-off input, instead of warning");
  flags.toggle("--ignore-crc", options.decoder.ignore_crc, "Decode frames whose CRC is wrong");
  flags.toggle("--as-lc", options.decoder.ssr_as_lc, "Decode a stream that is labelled AAC-SSR as AAC-LC");
}

void add_tag_options(CLI::App& command, TagOptions& options) {
  const Flags flags(command, "Tags");
  flags.words("--title", "TEXT", options.assignments, "Set the title", "TITLE=");
  flags.words("--artist", "TEXT", options.assignments, "Set the artist", "ARTIST=");
  flags.words("--album", "TEXT", options.assignments, "Set the album", "ALBUM=");
  flags.words("--tag", "NAME=TEXT", options.assignments, "Set any tag, such as DATE or GENRE; no text removes it");
  flags.word("--cover", "FILE", options.cover_path,
             "Set the cover: a JPEG, PNG, GIF or BMP picture, or auto for the folder's");
  flags.toggle("--no-tags", options.copy, "Do not carry over the input's tags, pictures and chapters");
  flags.choice("--id3", options.id3_version, kId3Versions, "The version of ID3v2; old players read only 2.3 [2.4]");
  flags.toggle("--id3v1", options.id3v1, "Add an ID3v1 tag as well");
}

void add_level_options(CLI::App& command, LevelOptions& options) {
  const Flags flags(command, "Loudness");
  flags.number("--loudness", "LUFS", options.loudness_lufs, -70.0, 0.0,
               "Reach this loudness by plain gain, as far as a true peak of -1 dB allows");
  flags.toggle("--replaygain", options.replay_gain, "Tag each output with its track's and its album's gain and peak");
}

void add_rate_options(CLI::App& command, EncoderRequest& request) {
  const Flags flags(command, "Encoding");
  flags.choice("--codec", request.codec, kCodecs, "The codec [by the output's extension and the bitrate]");
  auto* bitrate = flags.value("-b,--bitrate", "KBPS", request.bitrate_kbps, parse_bitrate,
                              "Constant bitrate in kbit/s, for all channels together");
  flags.number("-q,--quality", "0..10", request.config.quality, 0.0F, 10.0F, "Constant quality; higher is better [5]")
      ->excludes(bitrate);
  flags.toggle("--abr", request.average_bitrate, "Hold only the average to the bitrate")->needs(bitrate);
}

void add_decoder_options(CLI::App& command, DecoderConfig& config) {
  const Flags flags(command, "Decoding");
  flags.toggle("--no-gapless", config.gapless, "Keep the encoder's delay and padding");
  flags.toggle("--deemphasis", config.deemphasis, "Undo the emphasis that an MPEG audio header announces");
  flags.number("--drc-cut", "0..1", config.drc_cut, 0.0F, 1.0F, "Apply this much of AAC's cut of loud passages [0]");
  flags.number("--drc-boost", "0..1", config.drc_boost, 0.0F, 1.0F, "Apply this much of its boost of quiet ones [0]");
  flags.toggle("--low-power-sbr", config.low_power_sbr, "Real-valued SBR, without parametric stereo");
  flags.toggle("--downsampled-sbr", config.downsampled_sbr, "Output SBR at the core's sample rate");
  flags.number("--ssr-bands", "1..4", config.ssr_bands, 1, 4, "Quarters of an AAC-SSR spectrum to decode [4]");
}

Action add_encode(CLI::App& command) {
  const auto options = std::make_shared<EncodeOptions>();
  add_batch_options(command, options->batch);
  Flags(command, "Files")
      .toggle("--join", options->batch.join, "Make one gapless file of all the inputs, with a chapter for each");
  add_input_options(command, options->input);
  Flags(command, "Audio")
      .number("--max-rate", "HZ", options->encoder.max_rate_hz, 8000, 768000,
              "Bring a higher sample rate down, by a whole factor if possible")
      ->excludes("--rate");
  Flags(command, "Audio")
      .value("--raw", "FORMAT,HZ,CHANNELS", options->input.raw, parse_raw_layout,
             "The input is bare little-endian samples, such as s16,44100,2");
  add_tag_options(command, options->tags);
  add_level_options(command, options->level);
  add_rate_options(command, options->encoder);
  add_coding_options(command, options->encoder);
  auto* target = Flags(command, "Encoding")
                     .number("--target-odg", "-4..0", options->target_odg, -4.0, 0.0,
                             "The lowest constant quality that reaches this grade; exit with status 3 if none does");
  for (const char* other : {"--bitrate", "--quality", "--live", "--loudness", "--voice-over"}) target->excludes(other);
  return [options] { return run_encode(*options); };
}

Action add_decode(CLI::App& command) {
  const auto options = std::make_shared<DecodeOptions>();
  add_batch_options(command, options->batch);
  const Flags flags(command, "Audio");
  flags.choice("--format", options->sample_format, kOutputFormats,
               "The samples; f32 keeps those beyond full scale [s16]");
  flags.choice("--container", options->container, kPcmContainers,
               "The type of file [by the output's extension, or wav]");
  add_input_options(command, options->input);
  add_tag_options(command, options->tags);
  add_decoder_options(command, options->input.decoder);
  return [options] { return run_decode(*options); };
}

Action add_info(CLI::App& command) {
  const auto options = std::make_shared<InfoOptions>();
  command.add_option("IN", options->input, "A file, or - for standard input")->required();
  const Flags flags(command, "Options");
  flags.toggle("--json", options->json, "Print one JSON object");
  flags.toggle("--frames", options->frames, "List every frame too");
  flags.toggle("--loudness", options->loudness, "Measure loudness and true peak, by EBU R 128");
  add_track_option(flags, options->track);
  return [options] { return run_info(*options); };
}

void add_verdict_options(CLI::App& command, VerdictOptions& options) {
  const Flags flags(command, "Results");
  flags.toggle("--json", options.json, "Print JSON");
  flags.number("--min-odg", "-4..1", options.min_odg, -4.0, 1.0, "Exit with status 3 if a grade is lower, or missing");
  flags.word("--report", "FILE.html", options.report_path, "Write a page with plots, spectrograms and a blind test");
  flags.toggle("-f,--force", options.force, "Overwrite the report if it exists");
}

Action add_compare(CLI::App& command) {
  const auto options = std::make_shared<CompareOptions>();
  command.add_option("REF", options->reference, "The original: a file, or - for standard input")->required();
  command.add_option("TEST", options->test, "The same audio after coding, decoded or not")->required();
  add_verdict_options(command, options->verdict);
  add_input_options(command, options->input);
  return [options] { return run_compare(*options); };
}

Action add_roundtrip(CLI::App& command) {
  const auto options = std::make_shared<RoundtripOptions>();
  options->encoder.config.threads = 0;
  command.add_option("IN", options->inputs, "Files, or - for standard input")->required();
  add_verdict_options(command, options->verdict);
  add_input_options(command, options->input);
  const Flags flags(command, "Encoding");
  const auto parse_codec = [](std::string_view word) { return parse_choice<Codec>(word, kCodecs); };
  const auto parse_quality = [](std::string_view word) { return parse_number(word, 0.0F, 10.0F); };
  flags.list("--codec", "CODEC", options->codecs, parse_codec, "Codecs to try, as for encode [by the bitrate]");
  auto* bitrates =
      flags.list("-b,--bitrate", "KBPS", options->bitrates_kbps, parse_bitrate, "Constant bitrates to try");
  flags.list("-q,--quality", "0..10", options->qualities, parse_quality, "Constant qualities to try [5]");
  flags.toggle("--abr", options->encoder.average_bitrate, "Hold only the average to the bitrate")->needs(bitrates);
  flags.number("-j,--jobs", "N", options->encoder.config.threads, 0, kMaxThreads, "Threads to use [all cores]");
  add_coding_options(command, options->encoder);
  return [options] { return run_roundtrip(*options); };
}

struct Command {
  const char* name;
  const char* purpose;
  Action (*add_flags)(CLI::App& command);
};

constexpr Command kCommands[] = {
    {"encode", "Encode audio to AAC, HE-AAC, MP3, MP2 or MP1", add_encode},
    {"decode", "Decode AAC, HE-AAC, MP3, MP2 or MP1 to WAV, FLAC or AIFF", add_decode},
    {"compare", "Grade a coded or decoded file against its original, by PEAQ", add_compare},
    {"roundtrip", "Encode, decode and compare, at one or several settings", add_roundtrip},
    {"info", "Describe a file: format, length, bitrate, tags and chapters", add_info},
};

/// The first argument that is no flag.
std::string_view command_name(int argc, const char* const* argv) {
  const auto* word = std::find_if(argv + 1, argv + argc, [](const char* each) { return each[0] != '-'; });
  return word < argv + argc ? *word : "";
}

std::string describe_build() {
  constexpr std::pair<const char*, bool> kParts[] = {
      {"SBR and PS", SONE_SBR}, {"libsndfile", SONE_SNDFILE}, {"libFLAC", SONE_FLAC},     {"soxr", SONE_SOXR},
      {"TagLib", SONE_TAGLIB},  {"libebur128", SONE_EBUR128}, {"libavformat", SONE_LIBAV}};
  std::string lines = "sone " SONE_PROGRAM_VERSION;
  for (const auto& [part, is_there] : kParts) lines += text("\n{} {}", is_there ? "with" : "without", part);
  return lines;
}

ExitStatus parse_and_run(int argc, const char* const* argv) {
  CLI::App program("sone encodes and decodes MPEG audio, AAC and HE-AAC.", "sone");
  program.formatter(std::make_shared<HelpFormatter>());
  program.set_help_flag("-h,--help", "Print this help");
  program.set_version_flag("--version", describe_build, "Print the version, and the optional parts that it has");
  program.allow_windows_style_options(false);  // or /path would be a flag there
  program.require_subcommand(1);
  const std::string_view first = command_name(argc, argv);
  Action action;
  for (const Command& each : kCommands) {
    CLI::App& command = *program.add_subcommand(each.name, each.purpose)->group("Commands");
    if (first == each.name) action = each.add_flags(command);  // declaring them all would slow every start
  }
  try {
    if (argc < 2 || (!action && !first.empty())) {
      say(first.empty() ? "sone: name a command" : text("sone: there is no command {}", first));
      std::fputs(program.help().c_str(), stderr);
      return ExitStatus::bad_usage;
    }
    parse_literally(program, argc, argv);
  } catch (const CLI::Success& request) {
    program.exit(request);
    return ExitStatus::done;
  } catch (const CLI::ParseError& error) {
    say(text("sone: {} (see sone {}--help)", error.what(), action ? text("{} ", first) : ""));
    return ExitStatus::bad_usage;
  }
  return action();
}

}  // namespace

void add_coding_options(CLI::App& command, EncoderRequest& request) {
  EncoderConfig& config = request.config;
  const Flags flags(command, "Encoding");
  flags.choice("--effort", config.effort, kEfforts, "Trade speed for quality [normal]");
  flags.choice("--container", request.container, kContainers, "The container [by the output's extension]");
  flags.number("--bandwidth", "HZ", config.bandwidth_hz, 100, 48000, "The highest frequency to code [by the bitrate]");
  flags.number("--max-packet", "BYTES", config.max_packet_bytes, 1, 1 << 20, "A hard cap on the size of each frame");
  flags.toggle("--crc", config.crc, "Protect MPEG audio and ADTS frames with a CRC");

  const Flags streaming(command, "Streaming");
  streaming.toggle("--live", config.live, "Pass on each frame as soon as it can be coded; Ctrl-C ends a recording");
  streaming.number("--reservoir", "BITS", config.max_reservoir_bits, 0, 1 << 20,
                   "A cap on a constant bitrate's bit reservoir; 0 for frames of one size");
  streaming.number("--fragment", "MS", config.fragment_ms, 1, 60000,
                   "Write MP4 in fragments of this length [500 with --live]");

  const Flags tools(command, "Methods and tools");
  tools.choice("--psy", request.psy_model, kPsyModels,
               "The psychoacoustic model [sone, or that of the search's standard]");
  tools.choice("--search", request.search, kSearches, "The search for quantiser steps [trellis, or the model's own]");
  tools.toggle("--no-block-switching", config.tools.block_switching, "Use long blocks only");
  tools.toggle("--no-ms", config.tools.mid_side, "No mid/side stereo");
  tools.toggle("--no-intensity", config.tools.intensity_stereo, "No intensity stereo, which can spoil a later downmix");
  tools.toggle("--no-pns", config.tools.noise_substitution, "No noise substitution, which can spoil a later downmix");
  tools.toggle("--no-tns", config.tools.temporal_noise_shaping, "No temporal noise shaping");
  tools.toggle("--no-gain-control", config.tools.gain_control, "No gain control in aac-ssr");

  const Flags aac(command, "AAC");
  aac.toggle("--mpeg2", config.aac.mpeg2, "Keep to the tools of MPEG-2, and say so in ADTS headers");
  aac.choice("--sbr-signalling", config.aac.sbr_signalling, kSbrSignallings,
             "How MP4 and LATM announce SBR and PS [compatible]");
  aac.toggle("--apple-delay", config.aac.apple_delay,
             "Declare HE-AAC's delay for Apple's and Android's players, not FFmpeg");
  aac.number("--frame-length", "SAMPLES", config.aac.frame_length, 1, 1024,
             "960, or 480 in aac-ld and aac-eld [1024 or 512]");
  aac.choice("--eld-sbr", config.aac.eld_sbr, kEldSbrs, "SBR in aac-eld, over a core at half the rate or at the same");
  aac.toggle("--sbr-crc", config.aac.sbr_crc, "Protect SBR data with a CRC");
  aac.number("--matrix-mixdown", "0..3", config.aac.matrix_mixdown, 0, 3,
             "A downmix of 5.1 takes the surrounds at -3, -6 or -9 dB, or not at all");
  aac.number("--adts-blocks", "1..4", config.aac.blocks_per_frame, 1, 4, "Raw data blocks in each ADTS frame [1]");
  aac.toggle("--drc", config.aac.dynamic_range_control, "Add gains with which a decoder can narrow the dynamic range");
  aac.word("--voice-over", "FILE", request.voice_over, "Send this voice in a coupling channel, for decoders to mix in");

  const Flags mpa(command, "MPEG audio");
  mpa.choice("--mode", config.mpa.channel_mode, kChannelModes, "The channel mode of two channels [by the bitrate]");
  mpa.toggle("--strict-reservoir", config.mpa.strict_reservoir,
             "Keep MP3 within the standard's buffer of 7680 bits, for old hardware");
  mpa.toggle("--free-format", config.mpa.free_format, "Allow a constant bitrate that the standard does not list");
  mpa.toggle("--copyright", config.mpa.copyright, "Set the copyright bit");
  mpa.toggle("--not-original", config.mpa.original, "Clear the original bit");
}

ExitStatus run_command_line(int argc, const char* const* argv) {
  try {
    return parse_and_run(argc, argv);
  } catch (const std::exception& cause) {
    return fail("", exhaustion(cause));
  }
}

}  // namespace sone::app
