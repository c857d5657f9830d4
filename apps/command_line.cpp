// Every command and flag. The help, the man page and the shell completion all come from what is declared here.
#include "apps/command_line.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "apps/commands.h"
#include "apps/compare/commands.h"
#include "apps/option_values.h"
#include "apps/system/text.h"

namespace sone::app {
namespace {

/// A command, once its flags are parsed.
using Action = std::function<ExitStatus()>;

/// Adds flags to one group of a command's help.
class Flags {
 public:
  Flags(CLI::App& command, std::string group) : command_(command), group_(std::move(group)) {}

  /// A flag without a value, which sets `target` to the opposite of its default.
  CLI::Option* toggle(const std::string& names, bool& target, const std::string& help) const {
    return command_
        .add_flag_callback(
            names, [&target, wanted = !target] { target = wanted; }, help)
        ->group(group_);
  }

  /// `parse` gives a Result from the word after the flag.
  template <typename Target, typename Parse>
  CLI::Option* value(const std::string& names, const std::string& placeholder, Target& target, Parse parse,
                     const std::string& help) const {
    return add(names, placeholder, help, [&target, parse](const std::string& word) -> Status {
      auto parsed = parse(word);
      if (!parsed) return parsed.error();
      target = std::move(*parsed);
      return {};
    });
  }

  template <typename Target, typename Number>
  CLI::Option* number(const std::string& names, const std::string& placeholder, Target& target, Number least,
                      Number most, const std::string& help) const {
    return value(
        names, placeholder, target, [=](const std::string& word) { return parse_number(word, least, most); }, help);
  }

  template <typename Target, typename Enum, size_t kCount>
  CLI::Option* choice(const std::string& names, Target& target, const Named<Enum> (&choices)[kCount],
                      const std::string& help) const {
    const auto parse = [&choices](const std::string& word) { return parse_choice<Enum>(word, choices); };
    return value(names, list_choices<Enum>(choices, "|"), target, parse, help);
  }

  /// As value(), for words separated by commas.
  template <typename Item, typename Parse>
  CLI::Option* list(const std::string& names, const std::string& placeholder, std::vector<Item>& target, Parse parse,
                    const std::string& help) const {
    const auto append = [&target, parse](const std::string& words) -> Status {
      for (const std::string_view word : split(words, ',')) {
        const Result<Item> parsed = parse(word);
        if (!parsed) return parsed.error();
        target.push_back(*parsed);
      }
      return {};
    };
    return add(names, placeholder + ",...", help, append);
  }

  CLI::Option* word(const std::string& names, const std::string& placeholder, std::string& target,
                    const std::string& help) const {
    return value(
        names, placeholder, target, [](const std::string& word) { return Result<std::string>(word); }, help);
  }

  /// A flag that may be repeated; `prefix` goes before each of its values.
  CLI::Option* words(const std::string& names, const std::string& placeholder, std::vector<std::string>& target,
                     const std::string& help, const std::string& prefix = "") const {
    const auto append = [&target, prefix](const std::string& word) {
      target.push_back(prefix + word);
      return Status();
    };
    return add(names, placeholder, help, append)->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  }

  /// Calls `take` with the value of each use of the flag; by default only with the last.
  CLI::Option* add(const std::string& names, const std::string& placeholder, const std::string& help,
                   const std::function<Status(const std::string&)>& take) const {
    const auto take_all = [take, flag = names.substr(names.rfind(',') + 1)](const CLI::results_t& words) {
      for (const std::string& each : words) {
        if (const Status taken = take(each); !taken) throw CLI::ValidationError(flag + " " + taken.error().message);
      }
      return true;
    };
    return command_.add_option(names, take_all, help)->type_name(placeholder)->group(group_)->take_last();
  }

 private:
  CLI::App& command_;
  std::string group_;
};

void add_batch_options(CLI::App& command, BatchOptions& options) {
  command.add_option("IN", options.inputs, "Files, folders, or - for standard input");
  const Flags flags(command, "Files");
  flags.word("-o,--output", "OUT", options.output, "A file, a folder, or - for standard output [beside the input]");
  flags.words("--list", "FILE", options.lists, "Take inputs from a text file or M3U playlist, one to a line");
  auto* force = flags.toggle("-f,--force", options.force, "Overwrite outputs that exist");
  flags.toggle("--skip-existing", options.skip_existing, "Leave out inputs whose output exists")->excludes(force);
  flags.number("-j,--jobs", "N", options.threads, 0, kMaxThreads, "Threads to use; the output is the same [all cores]");
  flags.toggle("--quiet", options.quiet, "Print only warnings and errors");
}

void add_input_options(CLI::App& command, InputOptions& options) {
  const Flags flags(command, "Audio");
  flags.number("--rate", "HZ", options.sample_rate_hz, 1000, 768000, "Resample to this rate");
  flags.choice("--downmix", options.decoder.downmix, kDownmixes, "Mix to one or two channels, without clipping");
  flags.value("--start", "TIME", options.start_seconds, parse_time, "Begin at this time: seconds or [H:]M:S");
  flags.value("--duration", "TIME", options.duration_seconds, parse_time, "Stop after this much audio");
  flags.toggle("--strict", options.decoder.strict, "Fail on a damaged or cut-off input, instead of warning");
  flags.toggle("--ignore-crc", options.decoder.ignore_crc, "Decode frames whose CRC is wrong");
}

void add_tag_options(CLI::App& command, TagOptions& options) {
  const Flags flags(command, "Tags");
  flags.words("--title", "TEXT", options.assignments, "Set the title", "TITLE=");
  flags.words("--artist", "TEXT", options.assignments, "Set the artist", "ARTIST=");
  flags.words("--album", "TEXT", options.assignments, "Set the album", "ALBUM=");
  flags.words("--tag", "NAME=TEXT", options.assignments, "Set any tag, such as DATE or GENRE; no text removes it");
  flags.word("--cover", "FILE", options.cover_path, "Set the cover: a JPEG, PNG, GIF or BMP picture");
  flags.toggle("--no-tags", options.copy, "Do not carry over the input's tags and pictures");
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
  add_input_options(command, options->input);
  Flags(command, "Audio")
      .value("--raw", "FORMAT,HZ,CHANNELS", options->input.raw, parse_raw_layout,
             "The input is bare little-endian samples, such as s16,44100,2");
  add_tag_options(command, options->tags);
  add_rate_options(command, options->encoder);
  add_coding_options(command, options->encoder);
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
    {"info", "Describe a file: format, length, bitrate and tags", add_info},
};

/// The man page and the completion read this layout: a flag with its value, two spaces or more, and what it does.
class HelpFormatter final : public CLI::Formatter {
 public:
  HelpFormatter() {
    column_width(kFlagColumns + 4);
    label("SUBCOMMAND", "COMMAND");
    label("Positionals", "Arguments");
  }

  std::string make_option(const CLI::Option* option, bool is_positional) const override {
    std::string flag = make_option_name(option, is_positional);
    if (!is_positional && option->get_expected_min() > 0) flag += " " + option->get_type_name();
    if (flag.size() > kFlagColumns) flag += text("\n  {:{}}", "", kFlagColumns);
    return text("  {:{}}  {}\n", flag, kFlagColumns, option->get_description());
  }

  std::string make_help(const CLI::App* command, std::string name, CLI::AppFormatMode mode) const override {
    std::string help = Formatter::make_help(command, std::move(name), mode);
    for (size_t gap = 0; (gap = help.find("\n\n\n")) != std::string::npos;) help.erase(gap, 1);
    return help;
  }

 private:
  static constexpr size_t kFlagColumns = 22;
};

}  // namespace

void add_coding_options(CLI::App& command, EncoderRequest& request) {
  EncoderConfig& config = request.config;
  const Flags flags(command, "Encoding");
  flags.choice("--effort", config.effort, kEfforts, "Trade speed for quality [normal]");
  flags.choice("--container", request.container, kContainers, "The container [by the output's extension]");
  flags.number("--bandwidth", "HZ", config.bandwidth_hz, 100, 48000, "The highest frequency to code [by the bitrate]");
  flags.number("--max-packet", "BYTES", config.max_packet_bytes, 1, 1 << 20, "A hard cap on the size of each frame");
  flags.toggle("--crc", config.crc, "Protect MPEG audio and ADTS frames with a CRC");

  const Flags tools(command, "Methods and tools");
  tools.choice("--psy", config.psy_model, kPsyModels, "The psychoacoustic model [sone]");
  tools.choice("--search", config.search, kSearches, "The search for quantiser steps [trellis]");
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
  aac.number("--adts-blocks", "1..4", config.aac.blocks_per_frame, 1, 4, "Raw data blocks in each ADTS frame [1]");
  aac.toggle("--drc", config.aac.dynamic_range_control, "Add gains with which a decoder can narrow the dynamic range");
  aac.word("--voice-over", "FILE", request.voice_over, "Send this voice in a coupling channel, for decoders to mix in");

  const Flags mpa(command, "MPEG audio");
  mpa.choice("--mode", config.mpa.channel_mode, kChannelModes, "The channel mode of two channels [by the bitrate]");
  mpa.toggle("--free-format", config.mpa.free_format, "Allow a constant bitrate that the standard does not list");
  mpa.toggle("--copyright", config.mpa.copyright, "Set the copyright bit");
  mpa.toggle("--not-original", config.mpa.original, "Clear the original bit");
}

ExitStatus run_command_line(int argc, const char* const* argv) {
  CLI::App program("sone encodes and decodes MPEG audio, AAC and HE-AAC.", "sone");
  program.formatter(std::make_shared<HelpFormatter>());
  program.set_help_flag("-h,--help", "Print this help");
  program.set_version_flag("--version", "sone " SONE_VERSION, "Print the version");
  program.require_subcommand(1);
  const std::string_view first = argc > 1 ? argv[1] : "";
  Action action;
  for (const Command& each : kCommands) {
    CLI::App& command = *program.add_subcommand(each.name, each.purpose)->group("Commands");
    if (first == each.name) action = each.add_flags(command);  // declaring them all would slow every start
  }
  try {
    if (!action && !first.starts_with('-')) {
      say(first.empty() ? "sone: name a command" : text("sone: there is no command {}", first));
      std::fputs(program.help().c_str(), stderr);
      return ExitStatus::bad_usage;
    }
    program.parse(argc, argv);
    if (!action) throw CLI::ValidationError("the command comes first");
  } catch (const CLI::Success& request) {
    program.exit(request);
    return ExitStatus::done;
  } catch (const CLI::ParseError& error) {
    say(text("sone: {} (see sone {}--help)", error.what(), action ? text("{} ", first) : ""));
    return ExitStatus::bad_usage;
  }
  return action();
}

}  // namespace sone::app
