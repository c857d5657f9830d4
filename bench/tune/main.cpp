// Measures the encoders on a corpus, and fits their constants. See bench/README.md.
#include <CLI/CLI.hpp>

#include "apps/command_line.h"
#include "apps/system/terminal.h"
#include "apps/system/text.h"
#include "bench/checked.h"
#include "bench/tune/fit.h"

namespace sone::bench {
namespace {

struct LadderKind {
  int channels;
  Codec codec;
  std::vector<float> bitrates_kbps;
  std::vector<float> qualities;
};

const std::map<std::string, LadderKind> kLadders = {
    {"aac", {2, Codec::aac, {64, 96, 128, 160}, {3, 4, 5}}}, {"he-aac", {2, Codec::he_aac, {32, 48, 64}, {}}},
    {"he-aac-v2", {2, Codec::he_aac_v2, {20, 24, 32}, {}}},  {"mp3", {2, Codec::mp3, {112, 128, 160, 192}, {4, 5, 6}}},
    {"mp2", {2, Codec::mp2, {160, 192, 256}, {}}},           {"aac-mono", {1, Codec::aac, {32, 48, 64}, {}}},
    {"he-aac-mono", {1, Codec::he_aac, {20, 24}, {}}},       {"mp3-mono", {1, Codec::mp3, {48, 64}, {}}},
    {"aac-ld", {2, Codec::aac_ld, {96, 128}, {}}},           {"aac-eld", {2, Codec::aac_eld, {64, 96, 128}, {}}},
};

struct Options {
  std::vector<std::string> words;  ///< Ladders and assignments.
  std::vector<float> bitrates_kbps;
  std::vector<float> qualities;
  bool vbr = false;
  app::EncoderRequest encoder;
  CorpusSelection corpus{"../shared/corpus", {}, {}};
  std::string scores_path = "../shared/peers/scores.tsv";
  std::vector<std::string> judges{"peaq", "image", "zimtohrli", "peaq-advanced"};
  int threads = 0;
  Detail detail;
  std::string save_folder;
  bool list = false;
  bool grid = false;
  std::vector<std::string> fitted;
  FitPlan plan;
};

void add_options(CLI::App& tool, Options& o) {
  tool.add_option("words", o.words,
                  "Ladders (aac, he-aac, he-aac-v2, mp3, mp2, aac-ld, aac-eld, aac-mono, he-aac-mono, mp3-mono), and "
                  "NAME=VALUE[,VALUE...]");
  const auto add_list = [&](const std::string& name, auto& list, const std::string& help) {
    return tool.add_option(name, list, help)->delimiter(',')->allow_extra_args(false);
  };
  add_list("-b", o.bitrates_kbps, "Bitrates in kbit/s, instead of the ladder's");
  add_list("-q", o.qualities, "Constant qualities");
  tool.add_flag("--abr", o.encoder.average_bitrate, "Hold only the average to the bitrate");
  tool.add_flag("--vbr", o.vbr, "The ladder's constant qualities");
  add_list("--clips", o.corpus.patterns, "fit, confirm, or parts of names");
  tool.add_option("--seconds", o.corpus.seconds, "Only the start of each clip");
  tool.add_option("--corpus", o.corpus.folder, "A folder of FLAC or WAV files")->capture_default_str();
  tool.add_option("--scores", o.scores_path, "The peers' scores")->capture_default_str();
  add_list("--judges", o.judges, "Default: all four")
      ->check(CLI::IsMember({"image", "peaq", "zimtohrli", "peaq-advanced"}));
  tool.add_option("-j", o.threads, "Threads; 0 for one per core");
  tool.add_flag("--rows", o.detail.rows, "A line for each clip, with its lead over the best peer");
  tool.add_flag("--variables", o.detail.variables, "PEAQ's eleven variables");
  tool.add_option("--save", o.save_folder, "Write the decoded clips to this folder")->check(CLI::ExistingDirectory);
  tool.add_flag("--list", o.list, "Print the constants and their values");
  tool.add_flag("--grid", o.grid, "Try every combination of the listed values, not one constant at a time");
  add_list("--fit", o.fitted, "Fit these constants; wildcards work");
  tool.add_option("--rounds", o.plan.rounds, "Passes of --fit")->capture_default_str();
  tool.add_option("--step", o.plan.step, "The first relative step of --fit")->capture_default_str();
  app::add_coding_options(tool, o.encoder);
}

std::vector<EncoderConfig> settings_for(const LadderKind& kind, const Options& options) {
  EncoderConfig config = options.encoder.config;
  config.codec = kind.codec;
  app::choose_methods(options.encoder, config);
  std::vector<EncoderConfig> settings;
  const bool by_ladder = options.vbr && options.qualities.empty();
  for (const float quality : by_ladder ? kind.qualities : options.qualities) {
    config.quality = quality;
    settings.push_back(config);
  }
  const bool by_default = settings.empty() && options.bitrates_kbps.empty();
  config.rate_mode = options.encoder.average_bitrate ? RateMode::average : RateMode::constant;
  for (const float kbps : by_default ? kind.bitrates_kbps : options.bitrates_kbps) {
    config.bitrate_bps = static_cast<int>(1000 * kbps);
    settings.push_back(config);
  }
  return settings;
}

Experiment make_experiment(const Options& options, const CorpusSelection& corpus) {
  Experiment experiment{{}, options.judges, options.threads};
  for (const std::string& word : options.words) {
    if (word.find('=') != std::string::npos) continue;
    if (!kLadders.contains(word)) throw std::runtime_error(word + " is neither a ladder nor NAME=VALUE");
    std::vector<Clip> clips = load_clips(corpus, kLadders.at(word).channels);
    Peers peers(options.scores_path, word, clips, options.vbr || !options.qualities.empty());
    experiment.ladders.push_back({word, settings_for(kLadders.at(word), options), std::move(clips), std::move(peers)});
  }
  if (experiment.ladders.empty()) throw std::runtime_error("name a ladder; --help lists them");
  return experiment;
}

/// First the constants that all single assignments give, then the variations that lists of values ask for.
std::vector<Tunings> tunings_to_try(const Options& options) {
  std::vector<std::pair<Constant, std::vector<std::string>>> sweeps;
  std::vector<Tunings> tunings(1);
  for (const std::string& word : options.words) {
    const size_t equals = word.find('=');
    if (equals == std::string::npos) continue;
    const std::vector<std::string> values = CLI::detail::split(word.substr(equals + 1), ',');
    for (const Constant& constant : find_constants(word.substr(0, equals))) {
      if (values.size() > 1) sweeps.emplace_back(constant, values);
      if (values.size() == 1) tunings[0].*constant.member = std::stof(values[0]);
    }
  }
  for (const auto& [constant, values] : sweeps) {
    for (Tunings tuning : std::vector(tunings.begin(), options.grid ? tunings.end() : tunings.begin() + 1)) {
      for (const std::string& value : values) {
        tuning.*constant.member = std::stof(value);
        if (tuning.*constant.member != tunings[0].*constant.member) tunings.push_back(tuning);
      }
    }
  }
  return tunings;
}

void report(const Experiment& experiment, const Tunings& tuning, const Options& options) {
  Trial trial(experiment, tuning);
  checked(app::print(trial.describe(options.detail)));
  checked(app::print(app::text("=> {}: {}\n", trial.describe_ratios(), describe_changes(tuning))));
  if (!options.save_folder.empty()) trial.save(options.save_folder);
}

void fit_and_confirm(Options options, const Tunings& start) {
  for (const std::string& pattern : options.fitted) {
    for (const Constant& constant : find_constants(pattern)) options.plan.constants.push_back(constant);
  }
  CorpusSelection corpus = options.corpus;
  if (corpus.patterns.empty()) corpus.patterns = {"fit"};
  const Tunings fitted = fit(make_experiment(options, corpus), options.plan, start);

  checked(app::print("On the confirming half, before and after:\n"));
  corpus.patterns = {"confirm"};
  const Experiment confirming = make_experiment(options, corpus);
  for (const Tunings& tuning : {start, fitted}) report(confirming, tuning, options);
}

void run(const Options& options) {
  const std::vector<Tunings> tunings = tunings_to_try(options);
  if (options.list) {
    for (const auto& [name, member] : find_constants("*"))
      checked(app::print(app::text("{}={}\n", name, tunings[0].*member)));
  } else if (!options.fitted.empty()) {
    fit_and_confirm(options, tunings[0]);
  } else {
    const Experiment experiment = make_experiment(options, options.corpus);
    for (const Tunings& tuning : tunings) report(experiment, tuning, options);
  }
}

}  // namespace
}  // namespace sone::bench

int main(int argc, char** argv) {
  CLI::App tool("Measures sone's encoders on a corpus, and fits their constants.");
  sone::bench::Options options;
  sone::bench::add_options(tool, options);
  CLI11_PARSE(tool, argc, argv);
  try {
    sone::bench::run(options);
  } catch (const std::exception& error) {
    sone::app::say(std::string("tune: ") + error.what());
    return 1;
  }
}
