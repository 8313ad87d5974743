#pragma once

/// Runs a shipped scenario, and returns whether it passed.
extern "C" bool run_in_plug_in(const char* scenario);
