// The fuzzers' targets, and what they share. docs/testing.md says what each one checks.
#pragma once

#include <functional>
#include <string_view>

#include "plugins/stage.hpp"

namespace kezuri::fuzz {

/// Each returns whether a parser took the input whole, as one must take every seed.
bool try_tables(const std::string& input);
bool try_programs(const std::string& input);
bool try_models(const std::string& input);
bool try_terrain(const std::string& input);
bool try_jobs(const std::string& input);

/// Ends the process, so that libFuzzer keeps the input.
void require(bool holds, std::string_view promise);

/// False if `work` refuses its input. Any other failure ends the process.
bool accepts(const std::function<void()>& work);

bool is_finite(Vec3 point);

/// The bundled plugins, on one thread.
const kernel::Session& session();

/// Writes a file in the working folder, and returns its name.
std::string saved(const std::string& name, std::string_view contents);

/// One input holds several files, with a line of "====" between them. Gives exactly `count`.
std::vector<std::string> sections_of(std::string_view input, std::size_t count);

/// Without slashes, text can name only the working folder and the scratch folder that holds it.
std::string confined(std::string text);

/// What a bundled reader makes of a file. The boundary checks that it is finite and well indexed.
Part read_with(const std::string& reader, const std::string& file);

}  // namespace kezuri::fuzz
