// How sone uses CLI11: flags whose errors say what is legal, a terse help, and arguments taken as they stand.
#pragma once

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "apps/options/option_values.h"
#include "apps/system/text.h"

namespace sone::app {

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
    return value(names, placeholder, target, parse_name, help);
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

/// CLI11 takes a path such as "[1999] Live, Again [FLAC]" for a list. A final NUL, which no argument can hold, hides
/// the bracket from it.
inline void parse_literally(CLI::App& program, int argc, const char* const* argv) {
  std::vector<std::string> last_first(std::reverse_iterator(argv + argc), std::reverse_iterator(argv + 1));
  for (std::string& word : last_first) {
    if (word.starts_with('[')) word += '\0';
  }
  for (CLI::App* command : program.get_subcommands({})) {
    for (CLI::Option* option : command->get_options()) {
      option->transform([](const std::string& word) { return word.substr(0, word.find('\0')); });
    }
  }
  program.parse(last_first);
}

}  // namespace sone::app
