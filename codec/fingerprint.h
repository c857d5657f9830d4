#pragma once

#include <bit>
#include <cstdint>
#include <type_traits>

namespace sone {

/// A 64-bit hash of numbers and of ranges of them, to tell whether two decoders are in the same state.
class Fingerprint {
 public:
  template <typename... Values>
  void add(const Values&... values) {
    (add_one(values), ...);
  }

  bool operator==(const Fingerprint&) const = default;

 private:
  template <typename Value>
  void add_one(const Value& value) {
    if constexpr (requires { value.begin(); }) {
      for (const auto& item : value) add_one(item);
    } else if constexpr (requires { value.im; }) {
      add(value.re, value.im);
    } else if constexpr (std::is_same_v<Value, float>) {
      add_one(std::bit_cast<uint32_t>(value + 0.0F));  // one zero for both signs
    } else {
      constexpr uint64_t kOddMultiplier = 0x9E3779B97F4A7C15;
      hash_ = (std::rotl(hash_, 23) ^ static_cast<uint64_t>(value)) * kOddMultiplier + 1;
    }
  }

  uint64_t hash_ = 0;
};

}  // namespace sone
