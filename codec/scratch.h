#pragma once

namespace sone {

/// Marks a member that is written anew, or from other members, before it is read. It takes no part in its class's
/// defaulted operator==, which thus tells whether two objects will do the same from now on.
template <class Value>
struct Scratch : Value {
  bool operator==(const Scratch& /*other*/) const { return true; }
};

}  // namespace sone
