// Fitted constants are listed in macros of the form X(name, value), so that bench/tune can also find them by name.
#pragma once

/// Turns such a list into the members of a struct.
#define SONE_DECLARE_CONSTANT(name, value) float name = value;
