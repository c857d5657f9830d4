// --target-odg.
#include <nlohmann/json.hpp>

#include "tests/cli/workspace.h"
#include "tests/support/signals.h"

namespace sone::test {
namespace {

using Catch::Contains;

struct Grader : Workspace {
  Grader() { write_music("in.wav", 66150); }

  double grade(const std::string& name) const {
    return nlohmann::json::parse(ok("sone compare --json in.wav " + name).out)["odg"];
  }
};

TEST_CASE_METHOD(Grader, "a target grade is reached, and not by much") {
  const std::string output = GENERATE("out.m4a", "out.mp3", "out.mp2");
  const std::string said = ok("sone encode in.wav --target-odg -1 -o " + output).err;
  CHECK(grade(output) >= -1);
  CHECK(grade(output) < -0.85);
  CHECK_THAT(said, Contains("ODG -"));

  const size_t start = said.find("quality ") + 8;
  ok("sone encode in.wav -q " + said.substr(start, said.find(',', start) - start) + " -o same-" + output);
  CHECK(read("same-" + output) == read(output));
  ok("cat in.wav | sone encode - --target-odg -1 -o piped-" + output);
  CHECK(read("piped-" + output) == read(output));
}

TEST_CASE_METHOD(Grader, "a target out of reach gives the best that there is, and status 3") {
  const CommandResult narrow = run("sone encode in.wav --target-odg -0.1 --max-packet 100 -o out.m4a");
  CHECK(narrow.status == 3);
  CHECK_THAT(narrow.err, Contains("short of --target-odg -0.1"));
  ok("sone encode in.wav -q 10 --max-packet 100 -o highest.m4a");
  CHECK(grade("out.m4a") >= grade("highest.m4a"));

  write("silent.wav", wav_file(std::vector<float>(88200), kCd));
  const CommandResult silent = run("sone encode silent.wav --target-odg -1 -o silent.mp3");
  CHECK(silent.status == 3);
  CHECK_THAT(silent.err, Contains("no grade"));
  CHECK(audio("silent.mp3").pcm.size() == 88200);
}

TEST_CASE_METHOD(Grader, "a target grade goes with no other rate") {
  for (const std::string flag : {"-b 128", "-q 3", "--live", "--loudness -16"})
    refuses("sone encode in.wav --target-odg -1 " + flag, 2, "--target-odg");
  for (const std::string value : {"1", "-5", "nan", "good", "''"})
    refuses("sone encode in.wav --target-odg " + value, 2, "--target-odg");
}

}  // namespace
}  // namespace sone::test
