// One of the fuzz targets under libFuzzer:
//
//   fuzz TARGET CORPUS [libFuzzer's options]
//
// An empty or missing CORPUS folder is first seeded from our encoders, and from the streams below $SONE_FUZZ_STREAMS.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <string>

#include "tests/fuzz/targets.h"
#include "tests/support/test_data.h"

namespace {

using namespace sone;
namespace fs = std::filesystem;

const fuzz::Target* chosen = nullptr;

void seed_corpus(const fs::path& corpus) {
  constexpr size_t kMostSeedBytes = 16384;
  std::vector<fuzz::Input> streams = fuzz::sample_streams();
  if (const char* folder = std::getenv("SONE_FUZZ_STREAMS")) {
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
      if (entry.is_regular_file()) streams.push_back(test::read_file(entry.path()));
    }
  }
  for (size_t i = 0; i < streams.size(); ++i) {
    fuzz::Input seed = chosen->seed(streams[i]);
    seed.resize(std::min(seed.size(), kMostSeedBytes));
    if (!seed.empty()) test::write_file(corpus / ("seed-" + std::to_string(i)), seed);
  }
}

}  // namespace

extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  for (const fuzz::Target& target : fuzz::targets()) {
    if (*argc >= 3 && target.name == (*argv)[1]) chosen = &target;
  }
  if (chosen == nullptr) {
    std::fputs("usage: fuzz container|stream|aac|sbr|mpa|encoder|program CORPUS [libFuzzer's options]\n", stderr);
    std::exit(2);
  }
  (*argv)[1] = (*argv)[0];
  ++*argv;
  --*argc;
  const fs::path corpus = (*argv)[1];
  if (!fs::exists(corpus)) fs::create_directories(corpus);
  if (fs::is_directory(corpus) && fs::is_empty(corpus)) seed_corpus(corpus);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  chosen->run({data, size});
  return 0;
}
